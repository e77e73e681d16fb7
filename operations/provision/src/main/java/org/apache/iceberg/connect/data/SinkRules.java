package org.apache.iceberg.connect.data;

import java.util.List;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.sink.SinkRecord;

/**
 * The Iceberg sink's own rules for a table's shape. They are private to this package, and calling them here keeps a
 * table that the command creates the same as one that the sink would.
 */
public final class SinkRules {
    private SinkRules() {}

    public static Schema schemaOf(SinkRecord record, IcebergSinkConfig config) {
        var type = record.valueSchema() == null
                ? SchemaUtils.inferIcebergType(record.value(), config)
                : SchemaUtils.toIcebergType(record.valueSchema(), config);
        if (type == null || !type.isStructType()) {
            throw new DataException("the sink takes only values that have fields");
        }
        return new Schema(type.asStructType().fields());
    }

    public static PartitionSpec specOf(Schema schema, List<String> partitionBy) {
        return SchemaUtils.createPartitionSpec(schema, partitionBy);
    }
}
