package io.bidlake.connect.avro;

import io.bidlake.schemas.AvroTypes;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.avro.Conversions;
import org.apache.avro.JsonProperties;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.util.Utf8;

/** Seeded Avro schemas of every type, and values for them in the generic representation. */
final class RandomAvro {
    private static final List<String> SCALARS = List.of(
            "'boolean'",
            "'int'",
            "'long'",
            "'float'",
            "'double'",
            "'string'",
            "'bytes'",
            "{'type':'enum','name':'NAME','symbols':['A','B','C']}",
            "{'type':'fixed','name':'NAME','size':3}",
            "{'type':'bytes','logicalType':'decimal','precision':20,'scale':4}",
            "{'type':'fixed','name':'NAME','size':9,'logicalType':'decimal','precision':20,'scale':2}",
            "{'type':'bytes','logicalType':'big-decimal'}",
            "{'type':'string','logicalType':'uuid'}",
            "{'type':'fixed','name':'NAME','size':16,'logicalType':'uuid'}",
            "{'type':'fixed','name':'NAME','size':12,'logicalType':'duration'}",
            "{'type':'int','logicalType':'date'}",
            "{'type':'int','logicalType':'time-millis'}",
            "{'type':'long','logicalType':'time-micros'}",
            "{'type':'long','logicalType':'timestamp-millis'}",
            "{'type':'long','logicalType':'timestamp-micros'}",
            "{'type':'long','logicalType':'timestamp-nanos'}",
            "{'type':'long','logicalType':'local-timestamp-millis'}",
            "{'type':'long','logicalType':'local-timestamp-micros'}",
            "{'type':'long','logicalType':'local-timestamp-nanos'}");

    private final Random random;
    private final List<Schema> records = new ArrayList<>();
    private int names;

    RandomAvro(long seed) {
        random = new Random(seed);
    }

    Schema record(int depth) {
        Schema record = Schema.createRecord("R" + names++, null, "test", false);
        List<Schema.Field> fields = new ArrayList<>();
        for (int count = random.nextInt(6); count > 0; count--) {
            Schema type = switch (random.nextInt(20)) {
                case 0 -> AvroTypes.optional(record);
                case 1 -> Schema.create(Schema.Type.NULL);
                case 2 -> records.isEmpty() ? type(depth) : records.get(random.nextInt(records.size()));
                default -> type(depth);
            };
            fields.add(new Schema.Field(
                    "f" + fields.size(), type, null, type.isNullable() ? JsonProperties.NULL_VALUE : null));
        }
        record.setFields(fields);
        records.add(record);
        return record;
    }

    private Schema type(int depth) {
        if (random.nextInt(3) > 0) {
            return plain(depth);
        }
        // Null comes first, where the converter puts it.
        Map<String, Schema> branches =
                new LinkedHashMap<>(random.nextBoolean() ? Map.of("null", Schema.create(Schema.Type.NULL)) : Map.of());
        for (int count = 1 + random.nextInt(3); count > 0; count--) {
            Schema branch = plain(depth);
            branches.putIfAbsent(branch.getFullName(), branch);
        }
        return branches.size() == 1 ? plain(depth) : Schema.createUnion(List.copyOf(branches.values()));
    }

    private Schema plain(int depth) {
        return switch (depth == 0 ? -1 : random.nextInt(8)) {
            case 0 -> record(depth - 1);
            case 1 -> Schema.createArray(type(depth - 1));
            case 2 -> Schema.createMap(type(depth - 1));
            default ->
                new Schema.Parser()
                        .parse(SCALARS.get(random.nextInt(SCALARS.size()))
                                .replace('\'', '"')
                                .replace("NAME", "test.N" + names++));
        };
    }

    Object value(Schema type, int depth) {
        return switch (type.getType()) {
            case NULL -> null;
            case BOOLEAN -> random.nextBoolean();
            case INT -> random.nextInt();
            case LONG -> random.nextLong() >> random.nextInt(60);
            case FLOAT -> random.nextFloat();
            case DOUBLE -> random.nextGaussian();
            case STRING -> new Utf8("é😀" + random.nextInt());
            case ENUM -> new GenericData.EnumSymbol(type, type.getEnumSymbols().get(random.nextInt(3)));
            case BYTES, FIXED -> binary(type);
            case UNION ->
                value(
                        type.getTypes()
                                .get(
                                        depth <= 0
                                                ? 0
                                                : random.nextInt(type.getTypes().size())),
                        depth);
            case ARRAY ->
                IntStream.range(0, random.nextInt(3))
                        .mapToObj(index -> value(type.getElementType(), depth - 1))
                        .toList();
            case MAP ->
                random.nextBoolean()
                        ? Map.of()
                        : Collections.singletonMap(new Utf8("key"), value(type.getValueType(), depth - 1));
            case RECORD -> {
                GenericRecord record = new GenericData.Record(type);
                type.getFields().forEach(field -> record.put(field.pos(), value(field.schema(), depth - 1)));
                yield record;
            }
        };
    }

    private Object binary(Schema type) {
        boolean fixed = type.getType() == Schema.Type.FIXED;
        if (type.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
            BigDecimal number = BigDecimal.valueOf(random.nextLong(), decimal.getScale());
            return fixed
                    ? new Conversions.DecimalConversion().toFixed(number, type, decimal)
                    : new Conversions.DecimalConversion().toBytes(number, type, decimal);
        } else if (AvroTypes.logicalName(type).equals("big-decimal")) {
            return new Conversions.BigDecimalConversion()
                    .toBytes(
                            BigDecimal.valueOf(random.nextLong(), random.nextInt(-5, 30)), type, type.getLogicalType());
        }
        byte[] bytes = new byte[fixed ? type.getFixedSize() : random.nextInt(5)];
        random.nextBytes(bytes);
        return fixed ? new GenericData.Fixed(type, bytes) : ByteBuffer.wrap(bytes);
    }
}
