package io.bidlake.services.landing;

import io.bidlake.connect.avro.AvroConverter;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.wire.WireFormat;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.connect.sink.SinkRecord;

/** Rows of a data set whose values differ from each other, and show any rounding or narrowing. */
final class MadeUpRows {
    private MadeUpRows() {}

    static List<SinkRecord> of(Dataset dataset, int count, Random random) {
        Schema schema = dataset.schema();
        MemoryRegistry registry = new MemoryRegistry();
        int id = registry.register(dataset.subject(), schema);
        AvroConverter converter = new AvroConverter(registry);
        return Stream.generate(() -> {
                    GenericRecord row = new GenericData.Record(schema);
                    schema.getFields()
                            .forEach(field -> row.put(field.pos(), value(AvroTypes.present(field.schema()), random)));
                    return Filters.asRecord(converter, dataset.topic(), WireFormat.encode(id, schema, row));
                })
                .limit(count)
                .toList();
    }

    private static Object value(Schema type, Random random) {
        return switch (type.getType()) {
            case BOOLEAN -> random.nextBoolean();
            case INT -> random.nextInt(Integer.MAX_VALUE);
            case LONG -> random.nextLong(1L << 40, 1L << 41);
            case FLOAT -> random.nextFloat();
            case DOUBLE -> random.nextDouble();
            case BYTES ->
                ByteBuffer.wrap(
                        BigInteger.valueOf(random.nextLong(1L << 58, 1L << 59)).toByteArray());
            case ARRAY -> List.of(value(AvroTypes.present(type.getElementType()), random));
            default -> "0" + random.nextInt(Integer.MAX_VALUE);
        };
    }
}
