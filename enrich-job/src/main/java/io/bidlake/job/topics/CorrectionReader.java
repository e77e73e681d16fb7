package io.bidlake.job.topics;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.JobSettings;
import io.bidlake.job.alerts.Activity;
import io.bidlake.schemas.Dataset;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the metric deltas in laps, each up to where the partitions ended at its start. A correction shows only once its
 * transaction is written to all of them, so after a lap without one, all that were seen are whole and can go out.
 */
final class CorrectionReader implements SourceReader<Activity, KafkaPartitionSplit> {
    private static final Logger LOG = LoggerFactory.getLogger(CorrectionReader.class);
    // A checkpoint waits for every call to the broker.
    private static final Duration POLL = Duration.ofMillis(50);
    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    private static final long PAUSE_MILLIS = 500;
    private static final long MILLIS_BETWEEN_LAPS = 2_000;

    private final JobSettings settings;
    private final Function<String, Consumer<byte[], byte[]>> consumers;
    private final boolean hasBudgets;
    private final Map<TopicPartition, Long> positions = new HashMap<>();
    /** The positions up to which corrections have gone out. A restore reads the rest again. */
    private final Map<TopicPartition, Long> sent = new HashMap<>();

    private final Map<TopicPartition, Long> lapEnds = new HashMap<>();
    private boolean isInLap;
    private boolean lapHasCorrections;
    private boolean hasEnded;

    // Only with budgets.
    private Consumer<byte[], byte[]> consumer;
    /** Its ends count open transactions too, which may hide a part of settlement's. */
    private Consumer<byte[], byte[]> probe;

    private CorrectionSums sums;

    /** The function makes a consumer of an isolation level. */
    @SuppressWarnings("NullAway.Init")
    CorrectionReader(JobSettings settings, Function<String, Consumer<byte[], byte[]>> consumers) {
        this.settings = settings;
        this.consumers = consumers;
        this.hasBudgets = settings.files().budgets() != null;
    }

    @Override
    public void start() {
        if (hasBudgets) {
            consumer = consumers.apply("read_committed");
            probe = consumers.apply("read_uncommitted");
            sums = new CorrectionSums(settings.openRegistry());
        }
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Activity> output) {
        // For good, so that the raw topics alone move the clock.
        output.markIdle();
        try {
            if (hasBudgets && read()) {
                return InputStatus.MORE_AVAILABLE;
            }
        } catch (RetriableException e) {
            LOG.warn("Budgets wait for settlement's corrections: {}", e.toString());
            isInLap = false;
            return InputStatus.NOTHING_AVAILABLE;
        }
        if (isInLap) {
            return InputStatus.NOTHING_AVAILABLE;
        }
        if (hasBudgets) {
            sums.drain().forEach(output::collect);
            sent.putAll(positions);
        }
        hasEnded = settings.input().bounded();
        return hasEnded ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
    }

    /** Whether to go on at once. */
    private boolean read() {
        if (!isInLap) {
            lapEnds.clear();
            lapEnds.putAll(assign());
            lapHasCorrections = false;
            isInLap = true;
        }
        ConsumerRecords<byte[], byte[]> records = lapEnds.isEmpty() ? ConsumerRecords.empty() : consumer.poll(POLL);
        for (ConsumerRecord<byte[], byte[]> record : records) {
            if (record.headers().lastHeader(Dataset.CORRECTION_HEADER) != null) {
                sums.add(record);
                lapHasCorrections = true;
            }
        }
        // First from the records, since asking the consumer may fail.
        records.nextOffsets().forEach((partition, next) -> positions.put(partition, next.offset()));
        lapEnds.keySet().forEach(partition -> positions.put(partition, consumer.position(partition, TIMEOUT)));
        if (records.isEmpty() && isBehind()) {
            // The topic may have gone, or been made anew.
            Map<TopicPartition, Long> ends = assign();
            lapEnds.keySet().retainAll(ends.keySet());
            lapEnds.replaceAll((partition, end) -> Math.min(end, ends.getOrDefault(partition, end)));
        }
        isInLap = isBehind();
        return isInLap ? !records.isEmpty() : lapHasCorrections;
    }

    private boolean isBehind() {
        return lapEnds.entrySet().stream().anyMatch(end -> positions.getOrDefault(end.getKey(), 0L) < end.getValue());
    }

    /** Takes up the partitions that the topic has now, and gives their ends. */
    private Map<TopicPartition, Long> assign() {
        String topic = Dataset.METRIC_DELTAS.topic(settings.output().topicPrefix());
        Set<TopicPartition> partitions = probe.partitionsFor(topic, TIMEOUT).stream()
                .map(info -> new TopicPartition(topic, info.partition()))
                .collect(Collectors.toSet());
        Map<TopicPartition, Long> ends = probe.endOffsets(partitions, TIMEOUT);
        Set<TopicPartition> added = new HashSet<>(partitions);
        added.removeAll(consumer.assignment());
        findStarts(added.stream()
                .filter(partition -> !positions.containsKey(partition))
                .collect(Collectors.toSet()));
        if (!partitions.equals(consumer.assignment())) {
            consumer.assign(partitions);
        }
        ends.forEach((partition, end) -> {
            // A topic that has shrunk is not read again, since it may have only lost its tail.
            long position = requireNonNull(positions.get(partition));
            if (position > end || added.contains(partition)) {
                consumer.seek(partition, positions.merge(partition, end, Math::min));
            }
        });
        return ends;
    }

    /** Without state, a batch goes on from the one before. Any other run has counted no correction yet. */
    private void findStarts(Set<TopicPartition> partitions) {
        if (partitions.isEmpty()) {
            return;
        }
        long since = CorrectionSums.yesterday(System.currentTimeMillis());
        Map<TopicPartition, Long> starts = new HashMap<>(consumer.endOffsets(partitions, TIMEOUT));
        consumer.offsetsForTimes(partitions.stream().collect(Collectors.toMap(each -> each, unused -> since)), TIMEOUT)
                .forEach((partition, first) -> {
                    if (first != null) {
                        starts.put(partition, first.offset());
                    }
                });
        if (settings.input().start() == JobSettings.Start.COMMITTED) {
            consumer.committed(partitions, TIMEOUT).forEach((partition, commit) -> {
                if (commit != null) {
                    starts.merge(partition, commit.offset(), Math::max);
                }
            });
        }
        positions.putAll(starts);
        sent.putAll(starts);
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
        long pause = isInLap ? PAUSE_MILLIS : MILLIS_BETWEEN_LAPS;
        return CompletableFuture.runAsync(
                () -> {}, CompletableFuture.delayedExecutor(pause, TimeUnit.MILLISECONDS, Runnable::run));
    }

    /** Only a restore gives any. */
    @Override
    public void addSplits(List<KafkaPartitionSplit> splits) {
        splits.forEach(split -> sent.put(split.getTopicPartition(), split.getStartingOffset()));
        positions.putAll(sent);
    }

    @Override
    public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
        return sent.entrySet().stream()
                .map(position -> new KafkaPartitionSplit(position.getKey(), position.getValue()))
                .toList();
    }

    /** The next batch has no state, and would alert on the same corrections. A stream commits nothing. */
    @Override
    public void notifyCheckpointComplete(long checkpoint) {
        if (hasEnded && hasBudgets) {
            Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
            sent.forEach((partition, offset) -> {
                if (offset > 0 && lapEnds.containsKey(partition)) {
                    offsets.put(partition, new OffsetAndMetadata(offset));
                }
            });
            consumer.commitSync(offsets);
        }
    }

    @Override
    public void notifyNoMoreSplits() {}

    @Override
    public void close() {
        if (probe != null) {
            probe.close(CloseOptions.timeout(Duration.ZERO));
        }
        if (consumer != null) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
