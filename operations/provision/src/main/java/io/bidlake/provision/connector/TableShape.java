package io.bidlake.provision.connector;

import io.bidlake.connect.avro.Parameters;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.PartitionField;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.iceberg.connect.data.SinkRules;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.expressions.Term;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.sink.SinkRecord;

/** What a table must look like to take a connector's records. */
public record TableShape(
        TableIdentifier name, Schema schema, PartitionSpec spec, Map<String, String> properties, boolean ignoresCase) {
    /** A table property with the columns that compaction sorts by. */
    public static final String SORTED_BY = "bidlake.sorted-by";

    static TableShape of(String table, SinkRecord record, IcebergSinkConfig config) {
        Schema schema = new Schema(SinkRules.schemaOf(record, config).columns().stream()
                .map(column -> documented(column, record))
                .toList());
        if (!table.contains(".")) {
            throw new ConfigException("the table " + table + " needs a namespace, as in db." + table);
        }
        new ConnectorConfig(config.autoCreateProps())
                .list(SORTED_BY).stream()
                        .filter(column -> schema.findField(column) == null)
                        .findFirst()
                        .ifPresent(column -> {
                            throw new ConfigException(
                                    SORTED_BY + " names " + column + ", which the table would not have");
                        });
        List<String> partitionBy = config.tableConfig(table).partitionBy();
        try {
            return new TableShape(
                    TableIdentifier.parse(table),
                    schema,
                    SinkRules.specOf(schema, partitionBy),
                    config.autoCreateProps(),
                    config.schemaCaseInsensitive());
        } catch (RuntimeException e) {
            throw new ConfigException("the partition spec " + partitionBy + " does not fit, so the sink would leave "
                    + table + " unpartitioned: " + e.getMessage());
        }
    }

    private static NestedField documented(NestedField column, SinkRecord record) {
        Field field = record.valueSchema() == null ? null : record.valueSchema().field(column.name());
        return field == null
                ? column
                : NestedField.from(column)
                        .withDoc(field.schema().doc())
                        .ofType(withoutFalseZones(column.type(), field.schema()))
                        .build();
    }

    /** Connect has one type for all timestamps, which the sink takes for an instant. */
    private static Type withoutFalseZones(Type type, org.apache.kafka.connect.data.Schema schema) {
        if (type.isStructType()) {
            return Types.StructType.of(type.asStructType().fields().stream()
                    .map(field -> NestedField.from(field)
                            .ofType(withoutFalseZones(
                                    field.type(), schema.field(field.name()).schema()))
                            .build())
                    .toList());
        }
        boolean isLocal = type.typeId() == Type.TypeID.TIMESTAMP
                && schema.parameters() != null
                && schema.parameters().getOrDefault(Parameters.AVRO_TYPE, "").contains("\"local-timestamp-");
        return isLocal ? Types.TimestampType.withoutZone() : type;
    }

    public TableShape named(TableIdentifier other) {
        return new TableShape(other, schema, spec, properties, ignoresCase);
    }

    public List<String> sortedBy() {
        return new ConnectorConfig(properties).list(SORTED_BY);
    }

    /** The partition fields, each under a name such as {@code day(event_timestamp)}. */
    public static Map<String, Term> partitioning(PartitionSpec spec) {
        Map<String, Term> fields = new LinkedHashMap<>();
        for (PartitionField field : spec.fields()) {
            String column = spec.schema().findColumnName(field.sourceId());
            if (!field.transform().isVoid()) {
                fields.put(
                        field.transform().isIdentity() ? column : field.transform() + "(" + column + ")",
                        Expressions.transform(column, field.transform()));
            }
        }
        return fields;
    }
}
