package io.bidlake.job.clock;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.JobSettings;
import io.bidlake.openrtb.RawMessage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Flink's Kafka reader, with the slowest of its partitions' clocks as the watermark. */
final class ClockedReader implements SourceReader<RawMessage, KafkaPartitionSplit> {
    // A reader that has no partitions yet must hold the clock until they have been handed out.
    private static final long ASSIGNMENT_MILLIS = 10_000;

    private final SourceReader<RawMessage, KafkaPartitionSplit> kafka;
    private final Map<TopicPartition, PartitionClock> partitions = new ConcurrentHashMap<>();
    private final EndProbe probe;
    private final JobSettings.Input input;
    private final String group;
    private final Map<TopicPartition, OffsetAndMetadata> finished = new HashMap<>();
    private final NavigableMap<Long, Map<TopicPartition, OffsetAndMetadata>> offsetsByCheckpoint = new TreeMap<>();
    private final long startedAt = System.currentTimeMillis();
    private @Nullable Stamper stamper;
    private long watermark = Long.MIN_VALUE;

    ClockedReader(SourceReader<RawMessage, KafkaPartitionSplit> kafka, JobSettings settings) {
        this.kafka = kafka;
        this.input = settings.input();
        this.group = settings.name();
        this.probe = new EndProbe(settings.kafka(), partitions);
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
        if (!input.bounded()) {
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

    /** Kafka's consumer jumps past deleted records without a word. */
    private void checkNotOvertaken(TopicPartition partition, long expected) {
        long start = join(probe.admin()
                        .listOffsets(Map.of(partition, OffsetSpec.earliest()))
                        .partitionResult(partition))
                .offset();
        if (start > expected + 1 && !input.acceptsGaps()) {
            throw new SuppressRestartsException(new IllegalStateException(
                    "Retention has deleted offsets " + expected + " to " + (start - 1) + " of " + partition
                            + " before the job read them. Start it with --accept-gaps to go on without them."));
        }
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
        return CompletableFuture.anyOf(kafka.isAvailable(), probe.news()).thenRun(() -> {});
    }

    @Override
    public void addSplits(List<KafkaPartitionSplit> splits) {
        if (input.bounded()
                && splits.stream().anyMatch(split -> split.getStoppingOffset().isEmpty())) {
            throw new SuppressRestartsException(new IllegalStateException(
                    "--bounded cannot resume from the state of an unbounded run, whose partitions have no end."));
        }
        splits.forEach(split -> partitions.put(split.getTopicPartition(), new PartitionClock(firstOffset(split))));
        kafka.addSplits(splits);
    }

    /** Zero stands for the earliest. */
    private long firstOffset(KafkaPartitionSplit split) {
        if (split.getStartingOffset() != KafkaPartitionSplit.COMMITTED_OFFSET) {
            return Math.max(0, split.getStartingOffset());
        }
        OffsetAndMetadata committed = join(probe.admin()
                        .listConsumerGroupOffsets(group)
                        .partitionsToOffsetAndMetadata())
                .get(split.getTopicPartition());
        return committed == null ? 0 : committed.offset();
    }

    private static <T> T join(KafkaFuture<T> answer) {
        return answer.toCompletionStage().toCompletableFuture().join();
    }

    @Override
    public void start() {
        kafka.start();
    }

    @Override
    public List<KafkaPartitionSplit> snapshotState(long checkpointId) {
        if (input.bounded()) {
            Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>(finished);
            partitions.forEach((partition, clock) -> offsets.put(partition, new OffsetAndMetadata(clock.nextOffset())));
            offsets.values().removeIf(position -> position.offset() == 0);
            offsetsByCheckpoint.put(checkpointId, offsets);
        }
        return kafka.snapshotState(checkpointId);
    }

    @Override
    public void notifyCheckpointComplete(long checkpointId) throws Exception {
        kafka.notifyCheckpointComplete(checkpointId);
        // The next batch starts from these, so a bounded run must not end before they are stored.
        Map<TopicPartition, OffsetAndMetadata> offsets = offsetsByCheckpoint.get(checkpointId);
        if (offsets != null && !offsets.isEmpty()) {
            probe.admin().alterConsumerGroupOffsets(group, offsets).all().get();
        }
        offsetsByCheckpoint.headMap(checkpointId, true).clear();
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

    /** Gives each message its stream time: its record's time, but none that is yet to come or that the clock has passed. */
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
            TopicPartition partition = new TopicPartition(message.topic(), message.partition());
            PartitionClock clock = requireNonNull(partitions.get(partition));
            // A skip of one is a transaction's marker, and one from zero is the first read.
            if (message.offset() > clock.nextOffset() + 1 && clock.nextOffset() > 0) {
                checkNotOvertaken(partition, clock.nextOffset());
            }
            long wallClock = System.currentTimeMillis();
            long time = clock.onRecord(message.offset(), recordTime, wallClock);
            output.collect(
                    time == recordTime ? message : message.at(time),
                    Math.max(Math.min(time, wallClock), Math.max(clock.now(), watermark) + 1));
        }

        @Override
        public SourceOutput<RawMessage> createOutputForSplit(String splitId) {
            return this;
        }

        @Override
        public void releaseOutputForSplit(String splitId) {
            for (TopicPartition partition : List.copyOf(partitions.keySet())) {
                if (KafkaPartitionSplit.toSplitId(partition).equals(splitId)) {
                    long next = requireNonNull(partitions.remove(partition)).nextOffset();
                    finished.put(partition, new OffsetAndMetadata(next));
                }
            }
        }

        @Override
        public void emitWatermark(Watermark fromKafkaReader) {}

        @Override
        public void markIdle() {}

        @Override
        public void markActive() {}
    }
}
