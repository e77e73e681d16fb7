package io.bidlake.provision.connector;

import io.bidlake.schemas.Tags;
import java.time.Instant;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/** The scalars in a Connect value. */
public final class Leaves {
    /** A scalar, with the {@code pii} tag of its field or of one around it. */
    record Leaf(
            String path, @Nullable Object value, @Nullable String pii) {
        String text() {
            if (value instanceof byte[] bytes) {
                return Base64.getEncoder().encodeToString(bytes);
            }
            return value instanceof java.util.Date time
                    ? Instant.ofEpochMilli(time.getTime()).toString()
                    : String.valueOf(value);
        }
    }

    private Leaves() {}

    /** Each scalar as text, by its path. */
    public static Map<String, String> of(@Nullable Object value) {
        Map<String, String> leaves = new LinkedHashMap<>();
        forEach(null, value, leaf -> leaves.put(leaf.path(), leaf.text()));
        return leaves;
    }

    static void forEach(@Nullable Schema schema, @Nullable Object value, Consumer<Leaf> visitor) {
        walk(schema, new Leaf("", value, null), visitor);
    }

    private static void walk(@Nullable Schema schema, Leaf outer, Consumer<Leaf> visitor) {
        List<String> tags = Tags.values(
                schema == null || schema.parameters() == null
                        ? null
                        : schema.parameters().get(Tags.PII));
        String pii = tags.isEmpty() ? outer.pii() : String.join(",", tags);
        String prefix = outer.path().isEmpty() ? "" : outer.path() + ".";
        if (outer.value() instanceof Struct struct) {
            for (Field field : struct.schema().fields()) {
                walk(field.schema(), new Leaf(prefix + field.name(), struct.get(field), pii), visitor);
            }
        } else if (outer.value() instanceof Map<?, ?> map) {
            map.forEach((key, entry) ->
                    walk(schema == null ? null : schema.valueSchema(), new Leaf(prefix + key, entry, pii), visitor));
        } else if (outer.value() instanceof List<?> items) {
            for (int index = 0; index < items.size(); index++) {
                walk(
                        schema == null ? null : schema.valueSchema(),
                        new Leaf(outer.path() + "[" + index + "]", items.get(index), pii),
                        visitor);
            }
        } else {
            visitor.accept(new Leaf(outer.path(), outer.value(), pii));
        }
    }
}
