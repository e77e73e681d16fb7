package io.bidlake.job.clock;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.JobSettings;
import io.bidlake.job.clock.MarkedSplit.Mark;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.settings.OffsetNote;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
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
    private final JobSettings settings;
    private final Positions positions;
    private final Map<TopicPartition, Mark> marks = new HashMap<>();
    private final List<MarkedSplit> finished = new ArrayList<>();
    private final long startedAt = System.currentTimeMillis();
    private @Nullable Stamper stamper;
    private long watermark = Long.MIN_VALUE;
    private boolean hasEnded;

    ClockedReader(SourceReader<RawMessage, KafkaPartitionSplit> kafka, JobSettings settings) {
        this.kafka = kafka;
        this.input = settings.input();
        this.settings = settings;
        this.probe = new EndProbe(settings.kafka(), partitions);
        this.positions = new Positions(probe.admin(), settings.name());
    }

    @Override
    public InputStatus pollNext(ReaderOutput<RawMessage> output) throws Exception {
        if (stamper == null) {
            stamper = new Stamper(output);
        }
        EndProbe.Ends ends = probe.take();
        if (ends != null) {
            marks.forEach((partition, mark) -> checkNotRewound(
                    partition,
                    ends.shrunk().contains(partition)
                            || OffsetNote.areDifferent(
                                    mark.topicId(), ends.topicIds().getOrDefault(partition.topic(), mark.topicId()))));
            advance(ends, output);
        }
        InputStatus status = kafka.pollNext(stamper);
        hasEnded = status == InputStatus.END_OF_INPUT;
        return status;
    }

    /** Flink restarts from the last checkpoint, and {@link Resumption} ends the job unless that lies before the damage. */
    private static void checkNotRewound(TopicPartition partition, boolean isRewound) {
        if (isRewound) {
            throw new IllegalStateException("RAW TOPIC REWOUND: " + partition + " was recreated or has lost its tail.");
        }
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
        long start = Resumption.join(probe.admin()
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
        List<MarkedSplit> checked = Resumption.of(splits, settings, probe.admin());
        for (MarkedSplit split : checked) {
            marks.put(split.getTopicPartition(), split.mark());
            // Zero stands for the earliest.
            partitions.put(split.getTopicPartition(), new PartitionClock(Math.max(0, split.getStartingOffset())));
        }
        kafka.addSplits(List.copyOf(checked));
    }

    private MarkedSplit marked(KafkaPartitionSplit split) {
        Mark mark = requireNonNull(marks.get(split.getTopicPartition()));
        long lastTime =
                requireNonNull(partitions.get(split.getTopicPartition())).lastTime();
        return new MarkedSplit(split, lastTime == OffsetNote.NO_TIME ? mark : new Mark(mark.topicId(), lastTime));
    }

    @Override
    public void start() {
        kafka.start();
    }

    @Override
    public List<KafkaPartitionSplit> snapshotState(long checkpointId) {
        // Those that have ended stay, so that a run that resumes from here commits their offsets too.
        List<MarkedSplit> splits = new ArrayList<>(finished);
        kafka.snapshotState(checkpointId).forEach(split -> splits.add(marked(split)));
        positions.snapshot(checkpointId, splits, !hasEnded);
        return List.copyOf(splits);
    }

    @Override
    public void notifyCheckpointComplete(long checkpointId) throws Exception {
        kafka.notifyCheckpointComplete(checkpointId);
        positions.completed(checkpointId, input.bounded());
    }

    @Override
    public void notifyNoMoreSplits() {
        kafka.notifyNoMoreSplits();
    }

    @Override
    public void close() throws Exception {
        try (probe;
                positions) {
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
            checkNotRewound(partition, message.offset() < clock.nextOffset());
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
                    long next = requireNonNull(partitions.get(partition)).nextOffset();
                    finished.add(marked(new KafkaPartitionSplit(partition, next, next)));
                    partitions.remove(partition);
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
