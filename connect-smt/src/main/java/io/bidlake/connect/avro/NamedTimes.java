package io.bidlake.connect.avro;

import java.util.Map;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.LogicalType;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/** Times that only their {@code connect.name} tells from numbers, as Debezium writes them. */
final class NamedTimes {
    static final String NAME = "connect.name";

    private static final Map<String, LogicalType> TYPES = Map.of(
            "io.debezium.time.Date", LogicalTypes.date(),
            "io.debezium.time.Time", LogicalTypes.timeMillis(),
            "io.debezium.time.MicroTime", LogicalTypes.timeMicros(),
            "io.debezium.time.Timestamp", LogicalTypes.localTimestampMillis(),
            "io.debezium.time.MicroTimestamp", LogicalTypes.localTimestampMicros(),
            "io.debezium.time.NanoTimestamp", LogicalTypes.localTimestampNanos(),
            "org.apache.kafka.connect.data.Date", LogicalTypes.date(),
            "org.apache.kafka.connect.data.Time", LogicalTypes.timeMillis(),
            "org.apache.kafka.connect.data.Timestamp", LogicalTypes.timestampMillis());

    private NamedTimes() {}

    /** Any other type is given back. */
    static Schema asLogicalType(Schema type) {
        LogicalType logical = TYPES.get(String.valueOf(type.getProp(NAME)));
        try {
            return logical == null || type.getLogicalType() != null
                    ? type
                    : logical.addToSchema(Schema.create(type.getType()));
        } catch (IllegalArgumentException | AvroRuntimeException misnamed) {
            return type;
        }
    }
}
