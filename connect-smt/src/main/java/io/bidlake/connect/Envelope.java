package io.bidlake.connect;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.jspecify.annotations.Nullable;

/** Turns a sink's record of raw bytes into a row with its place in Kafka, for an archive. A tombstone is a row too. */
public final class Envelope<R extends ConnectRecord<R>> implements Transformation<R>, Versioned {
    private static final Schema HEADER = SchemaBuilder.struct()
            .field("name", Schema.STRING_SCHEMA)
            .field("value", Schema.OPTIONAL_BYTES_SCHEMA)
            .build();
    private static final Schema ROW = SchemaBuilder.struct()
            .field("source_topic", Schema.STRING_SCHEMA)
            .field("source_partition", Schema.INT32_SCHEMA)
            .field("source_offset", Schema.INT64_SCHEMA)
            .field("record_timestamp", Timestamp.builder().optional().build())
            .field("message_key", Schema.OPTIONAL_BYTES_SCHEMA)
            .field("headers", SchemaBuilder.array(HEADER).build())
            .field("payload", Schema.OPTIONAL_BYTES_SCHEMA)
            .build();

    @Override
    public R apply(R record) {
        if (!(record instanceof SinkRecord sunk)) {
            throw new DataException("Envelope works only in sink connectors");
        }
        List<Struct> headers = new ArrayList<>();
        for (Header header : record.headers()) {
            headers.add(new Struct(HEADER).put("name", header.key()).put("value", bytes(header.value(), "header")));
        }
        Struct row = new Struct(ROW)
                .put("source_topic", sunk.originalTopic())
                .put("source_partition", sunk.originalKafkaPartition())
                .put("source_offset", sunk.originalKafkaOffset())
                .put("record_timestamp", record.timestamp() == null ? null : new java.util.Date(record.timestamp()))
                .put("message_key", bytes(record.key(), "key"))
                .put("headers", headers)
                .put("payload", bytes(record.value(), "value"));
        return Side.VALUE.replace(record, new SchemaAndValue(ROW, row));
    }

    private static byte @Nullable [] bytes(@Nullable Object value, String part) {
        if (value != null && !(value instanceof byte[])) {
            throw new DataException(
                    "Envelope needs " + part + ".converter=org.apache.kafka.connect.converters.ByteArrayConverter");
        }
        return (byte[]) value;
    }

    @Override
    public ConfigDef config() {
        return new ConfigDef();
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public String version() {
        return PluginVersion.get();
    }

    @Override
    public void close() {}
}
