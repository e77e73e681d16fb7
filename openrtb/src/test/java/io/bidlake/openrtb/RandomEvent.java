package io.bidlake.openrtb;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.bidlake.schemas.RawTopic;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;

/** A seeded event of a raw schema, as an Avro record and as the JSON of the same values. */
record RandomEvent(GenericRecord avro, byte[] json) {
    static final List<String> TEXTS = List.of(
            "a",
            "b-7",
            "",
            " ",
            "é😀\"\\",
            "US",
            "italy",
            "usd",
            "EUR",
            "https://X.example/p",
            "203.0.113.7",
            "IAB1",
            "CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA",
            "DBABrw~CAAgAAAAAABA.QA~BAQAAABA.QA",
            "AUDIT",
            "1.5");

    private record Both(Object avro, Object json) {}

    static RandomEvent of(RawTopic topic, Random random) {
        Both event = value(topic.schema(), random);
        try {
            return new RandomEvent((GenericRecord) event.avro(), new ObjectMapper().writeValueAsBytes(event.json()));
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Both value(Schema type, Random random) {
        return switch (type.getType()) {
            case UNION ->
                random.nextInt(6) == 0
                        ? new Both(null, null)
                        : value(
                                type.getTypes()
                                        .get(random.nextInt(1, type.getTypes().size())),
                                random);
            case STRING -> same(TEXTS.get(random.nextInt(TEXTS.size())));
            case INT -> same(random.nextInt(8) == 0 ? random.nextInt() : random.nextInt(2));
            case LONG -> same(Fixture.NOW + random.nextInt(-3_700_000, 100_000));
            case DOUBLE -> same(random.nextInt(1_000_000_000) / 1e7);
            case BYTES -> {
                BigDecimal money = BigDecimal.valueOf(random.nextInt(100_000_000), 6);
                yield new Both(ByteBuffer.wrap(money.unscaledValue().toByteArray()), money);
            }
            case ARRAY -> {
                List<Both> items = IntStream.range(0, random.nextInt(4))
                        .mapToObj(index -> value(type.getElementType(), random))
                        .toList();
                yield new Both(
                        items.stream().map(Both::avro).toList(),
                        items.stream().map(Both::json).toList());
            }
            default -> {
                GenericRecord record = new GenericData.Record(type);
                Map<String, Object> object = new LinkedHashMap<>();
                for (Schema.Field field : type.getFields()) {
                    Both value = field.name().equals("event_type") && random.nextInt(6) > 0
                            ? same("firstQuartile")
                            : value(field.schema(), random);
                    record.put(field.pos(), value.avro());
                    if (value.json() != null || random.nextBoolean()) {
                        object.put(field.name(), value.json());
                    }
                }
                yield new Both(record, object);
            }
        };
    }

    private static Both same(Object value) {
        return new Both(value, value);
    }
}
