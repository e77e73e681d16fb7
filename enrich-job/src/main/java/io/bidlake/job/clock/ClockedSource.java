package io.bidlake.job.clock;

import io.bidlake.job.JobSettings;
import io.bidlake.openrtb.RawMessage;
import java.io.IOException;
import java.io.Serializable;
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

/**
 * A Kafka source that keeps the stream's clock. Flink's own idleness goes by how long a partition has been silent, so
 * it skips one that is merely slow, and it stops the clock when all are quiet. This asks the broker instead.
 */
public final class ClockedSource implements Source<RawMessage, KafkaPartitionSplit, KafkaSourceEnumState> {
    private static final long serialVersionUID = 1L;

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
        return kafka.restoreEnumerator(context, state);
    }

    @Override
    public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
        return kafka.getSplitSerializer();
    }

    @Override
    public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
        return kafka.getEnumeratorCheckpointSerializer();
    }
}
