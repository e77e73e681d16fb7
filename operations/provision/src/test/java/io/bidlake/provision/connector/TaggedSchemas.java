package io.bidlake.provision.connector;

import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;

/** A seeded click with random fields, tagged in every place and spelling. What lies under a tag is marked as secret. */
final class TaggedSchemas {
    static final String SECRET = "SECRET";
    static final String PLAIN = "PLAIN";

    private static final List<Object> TAGS = List.of(
            "id", "ip", "geo", "ID", "email", "true", true, 1, List.of("id"), List.of("geo", "ip"), List.of("phone"));

    /** A type as JSON, and a value of it in Avro's JSON encoding. */
    private record Typed(Object type, Object value, String branch) {}

    private final Random random;
    private int names;

    final Schema schema;
    final Object value;

    TaggedSchemas(long seed) throws IOException {
        random = new Random(seed);
        Typed click = record(3, false, true);
        schema = new Schema.Parser().parse(PlainJson.write(click.type()));
        value = new GenericDatumReader<>(schema)
                .read(null, DecoderFactory.get().jsonDecoder(schema, PlainJson.write(click.value())));
    }

    /** Tags some, and says whether it did. */
    private boolean tags(Map<String, Object> holder) {
        if (random.nextInt(7) > 0) {
            return false;
        }
        Map<String, Object> tag = Map.of("pii", TAGS.get(random.nextInt(TAGS.size())));
        holder.putAll(random.nextBoolean() ? tag : Map.of("connect.parameters", tag));
        return true;
    }

    private Typed record(int depth, boolean inTag, boolean isTop) {
        String name = "R" + names++;
        Map<String, Object> type = new HashMap<>(Map.of("type", "record", "name", name));
        boolean isSecret = tags(type) || inTag;
        List<Object> fields =
                new ArrayList<>(isTop ? List.of(Map.of("name", "click_id", "type", "string")) : List.of());
        Map<String, Object> values = new HashMap<>(isTop ? Map.of("click_id", "c") : Map.of());
        for (int count = random.nextInt(1, 4); count > 0; count--) {
            Map<String, Object> field = new HashMap<>(Map.of("name", "f" + count));
            Typed typed = any(depth - 1, tags(field) || isSecret, true);
            field.put("type", typed.type());
            fields.add(field);
            values.put("f" + count, typed.value());
        }
        if (random.nextInt(10) == 0) {
            fields.add(Map.of("name", "next", "type", Map.of("type", "array", "items", name)));
            values.put("next", List.of());
            values.put("next", List.of(new HashMap<>(values)));
        }
        type.put("fields", fields);
        return new Typed(type, values, name);
    }

    private Typed any(int depth, boolean inTag, boolean mayBeUnion) {
        int kind = depth <= 0 ? 4 : random.nextInt(mayBeUnion ? 0 : 1, 6);
        if (kind == 0) {
            Typed inner = any(depth, inTag, false);
            return new Typed(
                    random.nextBoolean() ? List.of("null", inner.type()) : List.of("long", inner.type()),
                    Map.of(inner.branch(), inner.value()),
                    "");
        } else if (kind == 1) {
            return record(depth, inTag, false);
        }
        String name = kind == 2 ? "array" : kind == 3 ? "map" : "string";
        Map<String, Object> type = new HashMap<>(Map.of("type", name));
        boolean isSecret = tags(type) || inTag;
        String text = (isSecret ? SECRET : PLAIN) + names++;
        if (kind > 3) {
            return new Typed(type, text, name);
        }
        Typed inner = any(depth - 1, isSecret, true);
        type.put(kind == 2 ? "items" : "values", inner.type());
        return new Typed(type, kind == 2 ? List.of(inner.value()) : Map.of(text, inner.value()), name);
    }
}
