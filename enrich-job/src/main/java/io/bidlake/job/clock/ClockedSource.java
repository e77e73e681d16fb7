package io.bidlake.job.clock;

import io.bidlake.job.JobSettings;
import io.bidlake.openrtb.RawMessage;
import java.io.IOException;
import java.io.Serializable;
import java.util.HashSet;
import java.util.Set;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.common.TopicPartition;

/**
 * A Kafka source that keeps the stream's clock. Flink's own idleness goes by how long a partition has been silent, so
 * it skips one that is merely slow, and it stops the clock when all are quiet. This asks the broker instead.
 */
public final class ClockedSource implements Source<RawMessage, KafkaPartitionSplit, KafkaSourceEnumState> {
    private static final long serialVersionUID = 1L;
    // Flink tells restored readers that no more partitions will come only if it finds some change, such as one that
    // has gone. Without that a bounded run that resumes would never end.
    private static final KafkaPartitionSplit GONE = new KafkaPartitionSplit(new TopicPartition("", 0), 0, 0);

    /** Runs on the JobManager at each start of the job, which is where it shows whether there is state to restore. */
    public interface StartCheck extends Serializable {
        void run(boolean restored);
    }

    private final KafkaSource<RawMessage> kafka;
    private final StartCheck startCheck;
    private final JobSettings settings;

    public ClockedSource(KafkaSource<RawMessage> kafka, JobSettings settings, StartCheck startCheck) {
        this.kafka = kafka;
        this.startCheck = startCheck;
        this.settings = settings;
    }

    @Override
    public SourceReader<RawMessage, KafkaPartitionSplit> createReader(SourceReaderContext context) throws Exception {
        return new ClockedReader(kafka.createReader(context), settings);
    }

    @Override
    public Boundedness getBoundedness() {
        return kafka.getBoundedness();
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context) {
        startCheck.run(false);
        return kafka.createEnumerator(context);
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState state) throws IOException {
        startCheck.run(true);
        Set<KafkaPartitionSplit> assigned = new HashSet<>(state.assignedSplits());
        if (settings.input().bounded()) {
            assigned.add(GONE);
        } else if (assigned.stream().anyMatch(split -> split.getStoppingOffset().isPresent())) {
            throw interruptedBatch();
        }
        return kafka.restoreEnumerator(
                context,
                new KafkaSourceEnumState(assigned, state.unassignedSplits(), state.initialDiscoveryFinished()));
    }

    public static RuntimeException interruptedBatch() {
        return new SuppressRestartsException(new IllegalStateException(
                "The job's state is that of a --bounded run that was interrupted. Finish that first, with --bounded."));
    }

    @Override
    public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
        return new MarkedSplit.Serializer();
    }

    @Override
    public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
        return kafka.getEnumeratorCheckpointSerializer();
    }
}
