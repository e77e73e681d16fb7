package io.bidlake.connect.fields;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.connect.avro.Parameters;
import java.util.Map;
import org.apache.kafka.connect.data.ConnectSchema;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.jspecify.annotations.Nullable;

/** Copies of Connect schemas and structs, which transforms must not change in place. */
public final class Schemas {
    private Schemas() {}

    /** Gives a builder of a container the name, version, doc, parameters and optionality of the original. */
    public static SchemaBuilder like(Schema original, SchemaBuilder builder) {
        builder.name(original.name()).version(original.version()).doc(original.doc());
        if (original.parameters() != null) {
            builder.parameters(original.parameters());
        }
        return original.isOptional() ? builder.optional() : builder;
    }

    static @Nullable String recordInText(Schema schema) {
        return schema.parameters() == null ? null : schema.parameters().get(Parameters.RECURSION);
    }

    static boolean holdsAsText(Schema schema, String record) {
        return switch (schema.type()) {
            case STRUCT -> schema.fields().stream().anyMatch(field -> holdsAsText(field.schema(), record));
            case ARRAY, MAP -> holdsAsText(schema.valueSchema(), record);
            default -> record.equals(recordInText(schema));
        };
    }

    /** The schema of a masked field. It has no default, which sinks would write in place of the null. */
    static Schema masked(Schema original, boolean asText) {
        Map<String, String> parameters = original.parameters();
        boolean wasPlainText = original.type() == Schema.Type.STRING
                && original.name() == null
                && (parameters == null || !parameters.containsKey(Parameters.AVRO_TYPE));
        if (original.isOptional() && original.defaultValue() == null && (wasPlainText || !asText)) {
            return original;
        }
        if (asText) {
            SchemaBuilder text = SchemaBuilder.string().optional().doc(original.doc());
            requireNonNullElse(parameters, Map.<String, String>of()).forEach((name, value) -> {
                if (!name.startsWith("avro.")) {
                    text.parameter(name, value);
                }
            });
            return text.build();
        }
        Schema.Type type = original.type();
        return new ConnectSchema(
                type,
                true,
                null,
                original.name(),
                original.version(),
                original.doc(),
                parameters,
                type == Schema.Type.STRUCT ? original.fields() : null,
                type == Schema.Type.MAP ? original.keySchema() : null,
                type == Schema.Type.MAP || type == Schema.Type.ARRAY ? original.valueSchema() : null);
    }
}
