package io.bidlake.cli.connector;

import io.bidlake.cli.services.Deployment;
import io.bidlake.connect.avro.AvroConverter;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.wire.WireFormat;
import java.util.List;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.sink.SinkRecord;

/** What a connector makes of a record, found by running its converter and transforms here. Nothing is written. */
public record DryRun(ConnectorFile file, ConnectorConfig config, List<TableShape> tables) {
    public static DryRun of(ConnectorFile file, Deployment deployment) {
        ConnectorConfig config = new ConnectorConfig(file.config()).resolved(deployment.connectorVariables());
        IcebergSinkConfig sink = new IcebergSinkConfig(config.options());
        String topic = config.topics().get(0);
        org.apache.avro.Schema schema = Dataset.ofTopic(topic).orElseThrow().schema();
        MemoryRegistry registry = new MemoryRegistry();
        SchemaAndValue value = new AvroConverter(registry)
                .toConnectData(
                        topic,
                        WireFormat.encode(registry.register(topic + "-value", schema), schema, Samples.of(schema)));
        SinkRecord record = new Chain(config)
                .apply(new SinkRecord(topic, 0, null, null, value.schema(), value.value(), 0))
                .orElseThrow();
        return new DryRun(
                file,
                config,
                sink.tables().stream()
                        .map(table -> TableShape.of(table, record, sink))
                        .toList());
    }
}
