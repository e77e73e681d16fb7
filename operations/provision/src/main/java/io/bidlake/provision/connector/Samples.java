package io.bidlake.provision.connector;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Tags;
import io.bidlake.services.Failure;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** Makes up a value for any Avro schema, with every field filled. */
public final class Samples {
    private static final long TIME = Instant.parse("2030-01-15T12:00:00Z").toEpochMilli();

    private Samples() {}

    /** A value in Avro's generic representation. Flags are false, so that no conditional mask hides another's lack. */
    public static @Nullable Object of(Schema schema) {
        return value(schema, "value", Tags.piiKind(Tags.layers(schema)), new HashSet<>());
    }

    private static @Nullable Object value(Schema type, String name, @Nullable String tag, Set<String> enclosing) {
        return switch (type.getType()) {
            case NULL -> null;
            case BOOLEAN -> false;
            // A tagged number must be one that is recognized again in the output.
            case INT -> tag == null ? 1 : 1_234_567;
            case LONG -> time(AvroTypes.logicalName(type)) + (tag == null ? 0 : 7_654_321);
            case FLOAT -> tag == null ? 1.5f : 12.345f;
            case DOUBLE -> tag == null ? 1.5 : 12.345;
            case STRING ->
                name.endsWith("_url") && tag == null
                        ? "https://shop.example/?user=sample"
                        : "ip".equals(tag) ? "203.0.113.77" : tag == null ? name + "-sample" : "<" + name + ">";
            case ENUM -> new GenericData.EnumSymbol(type, type.getEnumSymbols().get(0));
            // Valid also as a decimal and, with its length and scale, as a big-decimal.
            case BYTES ->
                ByteBuffer.wrap(
                        AvroTypes.logicalName(type).equals("big-decimal")
                                ? new byte[] {2, 1, 0}
                                : tag == null ? new byte[] {1} : name.getBytes(UTF_8));
            case FIXED -> new GenericData.Fixed(type, new byte[type.getFixedSize()]);
            case ARRAY ->
                recurs(type.getElementType(), enclosing)
                        ? List.of()
                        : Collections.singletonList(value(type.getElementType(), name, tag, enclosing));
            case MAP ->
                recurs(type.getValueType(), enclosing)
                        ? Map.of()
                        : Collections.singletonMap("key", value(type.getValueType(), name, tag, enclosing));
            case UNION ->
                AvroTypes.branches(type).stream()
                        .filter(branch -> !recurs(branch, enclosing))
                        .findFirst()
                        .map(branch -> value(branch, name, tag, enclosing))
                        .orElse(null);
            case RECORD -> record(type, tag, enclosing);
        };
    }

    private static long time(String logicalType) {
        return logicalType.endsWith("timestamp-millis")
                ? TIME
                : logicalType.endsWith("timestamp-micros")
                        ? TIME * 1_000
                        : logicalType.endsWith("timestamp-nanos") ? TIME * 1_000_000 : 1;
    }

    private static GenericRecord record(Schema type, @Nullable String tag, Set<String> enclosing) {
        if (!enclosing.add(type.getFullName())) {
            throw new Failure("The record " + type.getFullName() + " always contains itself, so no value fits it.");
        }
        GenericRecord record = new GenericData.Record(type);
        type.getFields()
                .forEach(field -> record.put(
                        field.pos(),
                        value(
                                field.schema(),
                                field.name(),
                                Tags.piiKind(field) == null ? tag : Tags.piiKind(field),
                                enclosing)));
        enclosing.remove(type.getFullName());
        return record;
    }

    private static boolean recurs(Schema type, Set<String> enclosing) {
        return enclosing.contains(type.getFullName());
    }
}
