package io.bidlake.services.landing;

import io.bidlake.connect.avro.AvroConverter;
import io.bidlake.services.Deployment;
import io.bidlake.services.connect.Chain;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.sink.SinkRecord;

/** Tells the records that a connector's transforms drop. The sink leaves no trace of those, not even an offset. */
public final class Filters {
    private Filters() {}

    /** For a connector of any topic. It knows only those that read Avro. */
    public static Predicate<ConsumerRecord<byte[], byte[]>> of(ConnectorConfig connector, Deployment deployment) {
        boolean hasFilter = connector.transforms().stream()
                .anyMatch(transform -> !transform.get("type").startsWith("io.bidlake."));
        return hasFilter && connector.readsAvro() ? of(connector.options(), deployment) : record -> false;
    }

    public static Predicate<ConsumerRecord<byte[], byte[]>> of(Map<String, String> chain, Deployment deployment) {
        List<Chain> stages = Stage.of(new ConnectorConfig(chain)).stream()
                .flatMap(stage -> stage.load(false).stream())
                .toList();
        AvroConverter converter = new AvroConverter(deployment.registry());
        return message -> {
            try {
                Optional<SinkRecord> record = Optional.of(asRecord(converter, message.topic(), message.value()));
                for (Chain stage : stages) {
                    record = record.flatMap(stage::apply);
                }
                return record.isEmpty();
            } catch (DataException e) {
                // That makes a dead letter.
                return false;
            }
        };
    }

    static SinkRecord asRecord(AvroConverter converter, String topic, byte[] message) {
        SchemaAndValue row = converter.toConnectData(topic, message);
        return new SinkRecord(topic, 0, null, null, row.schema(), row.value(), 0, 0L, TimestampType.CREATE_TIME);
    }
}
