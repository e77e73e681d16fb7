package io.bidlake.job.topics;

import io.bidlake.job.JobSettings;
import io.bidlake.job.alerts.Activity;
import io.bidlake.job.clock.ClockedSource;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitSerializer;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * What settlement has changed of the campaigns' billable spend. Flink's Kafka source will not do: it fails without its
 * topic, never ends a bounded run that has no partitions, and cannot tell when a transaction is read whole.
 */
public final class CorrectionSource implements Source<Activity, KafkaPartitionSplit, Boolean> {
    private static final long serialVersionUID = 1L;

    private final JobSettings settings;

    private CorrectionSource(JobSettings settings) {
        this.settings = settings;
    }

    /** It is there without budgets too, so that a savepoint fits the job either way. */
    public static DataStream<Activity> in(StreamExecutionEnvironment flink, JobSettings settings) {
        return flink.fromSource(
                        new CorrectionSource(settings),
                        WatermarkStrategy.noWatermarks(),
                        "corrections",
                        TypeInformation.of(Activity.class))
                .uid("corrections")
                .forceNonParallel();
    }

    @Override
    public SourceReader<Activity, KafkaPartitionSplit> createReader(SourceReaderContext context) {
        NativeCompression.load();
        return new CorrectionReader(settings, this::consumer);
    }

    private Consumer<byte[], byte[]> consumer(String isolation) {
        Properties kafka = new Properties();
        kafka.put("max.poll.records", "5000");
        kafka.putAll(settings.kafka());
        kafka.putAll(Map.of(
                "isolation.level",
                isolation,
                "group.id",
                settings.name(),
                "client.id",
                settings.name() + "-corrections-" + isolation,
                "enable.auto.commit",
                "false",
                "auto.offset.reset",
                "earliest",
                "allow.auto.create.topics",
                "false"));
        return new KafkaConsumer<>(kafka, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public Boundedness getBoundedness() {
        return settings.input().bounded() ? Boundedness.BOUNDED : Boundedness.CONTINUOUS_UNBOUNDED;
    }

    @Override
    public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
        return new KafkaPartitionSplitSerializer();
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, Boolean> createEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context) {
        return new NoEnumerator(settings.input().bounded());
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, Boolean> restoreEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context, Boolean wasBounded) {
        // The raw source checks this too, but not if it had ended before this one.
        if (wasBounded && !settings.input().bounded()) {
            throw ClockedSource.interruptedBatch();
        }
        return new NoEnumerator(settings.input().bounded());
    }

    @Override
    public SimpleVersionedSerializer<Boolean> getEnumeratorCheckpointSerializer() {
        return new NoEnumerator(settings.input().bounded());
    }

    /** The one reader finds its partitions itself, so this hands out nothing. It stores whether the run is bounded. */
    private record NoEnumerator(boolean isBounded)
            implements SplitEnumerator<KafkaPartitionSplit, Boolean>, SimpleVersionedSerializer<Boolean> {
        @Override
        public void start() {}

        @Override
        public void handleSplitRequest(int subtask, @Nullable String host) {}

        @Override
        public void addSplitsBack(List<KafkaPartitionSplit> splits, int subtask) {}

        @Override
        public void addReader(int subtask) {}

        @Override
        public Boolean snapshotState(long checkpoint) {
            return isBounded;
        }

        @Override
        public void close() {}

        @Override
        public int getVersion() {
            return 1;
        }

        @Override
        public byte[] serialize(Boolean wasBounded) {
            return new byte[] {(byte) (wasBounded ? 1 : 0)};
        }

        @Override
        public Boolean deserialize(int version, byte[] bytes) {
            return bytes[0] == 1;
        }
    }
}
