package io.bidlake.schemas;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Reads the tags of Avro types and fields, wherever and however people write them. */
public final class Tags {
    public static final String PII = "pii";

    /** Confluent's Avro property for Connect parameters. */
    public static final String NESTED = "connect.parameters";

    private Tags() {}

    /** The values of one tag. A bare yes means {@code id}, and what cannot be understood is never taken for a no. */
    public static List<String> values(@Nullable Object written) {
        if (written instanceof Collection<?> several) {
            return several.stream()
                    .flatMap(each -> values(each).stream())
                    .distinct()
                    .toList();
        } else if (written == null || JsonProperties.NULL_VALUE.equals(written)) {
            return List.of();
        }
        return Arrays.stream(written.toString().toLowerCase(Locale.ROOT).split(",", -1))
                .map(String::strip)
                .filter(value -> !value.equals("false"))
                .map(value -> value.equals("true") || value.isEmpty() ? "id" : value)
                .toList();
    }

    /** The kind that the job gives what these hold, if any of them is tagged. Only plain addresses and places are not {@code id}. */
    public static @Nullable String piiKind(Stream<? extends JsonProperties> tagged) {
        List<String> values = values(tagged.flatMap(each -> Stream.of(
                        each.getObjectProp(PII),
                        each.getObjectProp(NESTED) instanceof Map<?, ?> nested ? nested.get(PII) : null))
                .toList());
        return values.isEmpty()
                ? null
                : values.equals(List.of("ip")) || values.equals(List.of("geo")) ? values.get(0) : "id";
    }

    /** The type, and those of the items, map values and branches in it, but not what is in its records. */
    public static Stream<Schema> layers(Schema type) {
        return Stream.concat(
                Stream.of(type),
                switch (type.getType()) {
                    case UNION -> type.getTypes().stream().flatMap(Tags::layers);
                    case ARRAY -> layers(type.getElementType());
                    case MAP -> layers(type.getValueType());
                    default -> Stream.empty();
                });
    }

    public static @Nullable String piiKind(Schema.Field field) {
        return piiKind(Stream.concat(Stream.of(field), layers(field.schema())));
    }

    /** Whether anything in the field is tagged, at any depth. */
    public static boolean holdsPii(Schema.Field field) {
        return piiKind(field) != null || field.schema().toString().contains('"' + PII + '"');
    }
}
