package io.bidlake.job.clock;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.openrtb.RawMessage;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Flink's Kafka reader, with the slowest of its partitions' clocks as the watermark. */
final class ClockedReader implements SourceReader<RawMessage, KafkaPartitionSplit> {
    // A reader that has no partitions yet must hold the clock until they have been handed out.
    private static final long ASSIGNMENT_MILLIS = 10_000;

    private final SourceReader<RawMessage, KafkaPartitionSplit> kafka;
    private final Map<TopicPartition, PartitionClock> partitions = new ConcurrentHashMap<>();
    private final EndProbe probe;
    private final boolean bounded;
    private final long startedAt = System.currentTimeMillis();
    private @Nullable Stamper stamper;
    private long watermark = Long.MIN_VALUE;

    ClockedReader(SourceReader<RawMessage, KafkaPartitionSplit> kafka, Properties kafkaSettings, boolean bounded) {
        this.kafka = kafka;
        this.bounded = bounded;
        this.probe = new EndProbe(kafkaSettings, partitions);
    }

    @Override
    public InputStatus pollNext(ReaderOutput<RawMessage> output) throws Exception {
        if (stamper == null) {
            stamper = new Stamper(output);
        }
        EndProbe.Ends ends = probe.take();
        if (ends != null) {
            advance(ends, output);
        }
        return kafka.pollNext(stamper);
    }

    private void advance(EndProbe.Ends ends, ReaderOutput<RawMessage> output) {
        // A bounded run has no present: a partition that has ended just leaves the clock.
        if (!bounded) {
            partitions.forEach((partition, clock) ->
                    clock.onEnd(ends.offsets().getOrDefault(partition, Long.MAX_VALUE), ends.wallClock()));
        }
        OptionalLong slowest =
                partitions.values().stream().mapToLong(PartitionClock::now).min();
        if (slowest.isPresent() && slowest.getAsLong() > watermark) {
            watermark = slowest.getAsLong();
            output.emitWatermark(new Watermark(watermark));
        } else if (slowest.isEmpty() && ends.wallClock() - startedAt > ASSIGNMENT_MILLIS) {
            output.markIdle();
        }
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
        return CompletableFuture.anyOf(kafka.isAvailable(), probe.news()).thenRun(() -> {});
    }

    @Override
    public void addSplits(List<KafkaPartitionSplit> splits) {
        if (bounded
                && splits.stream().anyMatch(split -> split.getStoppingOffset().isEmpty())) {
            throw new org.apache.flink.runtime.execution.SuppressRestartsException(new IllegalStateException(
                    "--bounded cannot resume from the state of an unbounded run, whose partitions have no end."));
        }
        // A negative starting offset stands for the earliest.
        splits.forEach(split ->
                partitions.put(split.getTopicPartition(), new PartitionClock(Math.max(0, split.getStartingOffset()))));
        kafka.addSplits(splits);
    }

    @Override
    public void start() {
        kafka.start();
    }

    @Override
    public List<KafkaPartitionSplit> snapshotState(long checkpointId) {
        return kafka.snapshotState(checkpointId);
    }

    @Override
    public void notifyCheckpointComplete(long checkpointId) throws Exception {
        kafka.notifyCheckpointComplete(checkpointId);
    }

    @Override
    public void notifyNoMoreSplits() {
        kafka.notifyNoMoreSplits();
    }

    @Override
    public void close() throws Exception {
        try (probe) {
            kafka.close();
        }
    }

    /** Gives each message its stream time: its record's time, but never one that the clock has passed. */
    private final class Stamper implements ReaderOutput<RawMessage> {
        private final ReaderOutput<RawMessage> output;

        Stamper(ReaderOutput<RawMessage> output) {
            this.output = output;
        }

        @Override
        public void collect(RawMessage message) {
            collect(message, message.timestamp());
        }

        @Override
        public void collect(RawMessage message, long recordTime) {
            PartitionClock clock =
                    requireNonNull(partitions.get(new TopicPartition(message.topic(), message.partition())));
            long time = clock.onRecord(message.offset(), recordTime, System.currentTimeMillis());
            output.collect(
                    time == recordTime ? message : message.at(time),
                    Math.max(time, Math.max(clock.now(), watermark) + 1));
        }

        @Override
        public SourceOutput<RawMessage> createOutputForSplit(String splitId) {
            return this;
        }

        @Override
        public void releaseOutputForSplit(String splitId) {
            partitions
                    .keySet()
                    .removeIf(partition ->
                            KafkaPartitionSplit.toSplitId(partition).equals(splitId));
        }

        @Override
        public void emitWatermark(Watermark fromKafkaReader) {}

        @Override
        public void markIdle() {}

        @Override
        public void markActive() {}
    }
}
