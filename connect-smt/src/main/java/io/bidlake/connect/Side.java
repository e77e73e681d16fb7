package io.bidlake.connect;

import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.jspecify.annotations.Nullable;

/** The half of a record that a transform works on. */
public enum Side {
    KEY,
    VALUE;

    @Nullable
    Object value(ConnectRecord<?> record) {
        return this == KEY ? record.key() : record.value();
    }

    @Nullable
    Schema schema(ConnectRecord<?> record) {
        return this == KEY ? record.keySchema() : record.valueSchema();
    }

    <R extends ConnectRecord<R>> R replace(R record, SchemaAndValue replacement) {
        if (replacement.value() == value(record) && replacement.schema() == schema(record)) {
            return record;
        }
        return this == KEY
                ? record.newRecord(
                        record.topic(),
                        record.kafkaPartition(),
                        replacement.schema(),
                        replacement.value(),
                        record.valueSchema(),
                        record.value(),
                        record.timestamp())
                : record.newRecord(
                        record.topic(),
                        record.kafkaPartition(),
                        record.keySchema(),
                        record.key(),
                        replacement.schema(),
                        replacement.value(),
                        record.timestamp());
    }
}
