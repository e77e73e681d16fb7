package io.bidlake.job.topics;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.JobSettings;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.rows.EncodedRow;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Writes rows to their normalized topics, in one Kafka transaction per task and checkpoint. */
public final class NormalizedSink {
    private NormalizedSink() {}

    /** The name goes into transactional ids, so it must differ between sinks and never change. */
    public static KafkaSink<EncodedRow> of(JobSettings settings, String name) {
        Map<Dataset, String> topics = new EnumMap<>(Dataset.class);
        Arrays.stream(Dataset.values())
                .forEach(dataset ->
                        topics.put(dataset, dataset.topic(settings.output().topicPrefix())));
        return KafkaSink.<EncodedRow>builder()
                .setProperty(
                        "transaction.timeout.ms",
                        Long.toString(settings.output().transactionTimeout().toMillis()))
                .setProperty("max.request.size", Integer.toString(Limit.NORMALIZED_MESSAGE_BYTES))
                .setProperty("compression.type", "lz4")
                .setProperty("batch.size", "262144")
                .setProperty("linger.ms", "100")
                .setKafkaProducerConfig(settings.kafka())
                .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
                .setTransactionalIdPrefix(settings.name() + "-" + name)
                // The default takes a new id for every checkpoint, and the broker remembers each for a week.
                .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
                .setRecordSerializer(new ToTopic(topics))
                .build();
    }

    private record ToTopic(Map<Dataset, String> topics)
            implements KafkaRecordSerializationSchema<EncodedRow>, KafkaDatasetFacetProvider {
        @Override
        public void open(SerializationSchema.InitializationContext context, KafkaSinkContext sink) {
            NativeCompression.load();
        }

        @Override
        public ProducerRecord<byte[], byte[]> serialize(EncodedRow row, KafkaSinkContext context, Long unused) {
            return new ProducerRecord<>(requireNonNull(topics.get(row.dataset())), row.framed());
        }

        /** Where the sink looks for the open transactions of an earlier run. */
        @Override
        public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
            return Optional.of(
                    new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(List.copyOf(topics.values()))));
        }
    }
}
