package io.bidlake.e2e;

import io.bidlake.schemas.wire.WireFormat;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;

/** Messages of a producer with a schema of its own. Schemas and values are in Avro's JSON, with single quotes. */
final class AvroMessages {
    private AvroMessages() {}

    static Schema schema(String text) {
        return new Schema.Parser().parse(text.replace('\'', '"'));
    }

    /** Registers the schema for the topic, and frames the value. */
    static byte[] of(Stack stack, String topic, Schema schema, String value) {
        return stack.with(deployment -> WireFormat.encode(
                deployment.registry().register(topic + "-value", schema),
                schema,
                new GenericDatumReader<>(schema)
                        .read(null, DecoderFactory.get().jsonDecoder(schema, value.replace('\'', '"')))));
    }
}
