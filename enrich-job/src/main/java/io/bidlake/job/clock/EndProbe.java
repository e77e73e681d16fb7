package io.bidlake.job.clock;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the broker, a few times a second, where the partitions end. */
final class EndProbe implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EndProbe.class);
    private static final long PERIOD_MILLIS = 250;

    /** After this many periods without a record, it asks in one of three. A new record waits longer for the clock anyway. */
    private static final int QUIET_PERIODS = 40;

    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    /** At that wall-clock time, no partition held a record from its offset on. Those that have shrunk end before what was read. */
    record Ends(
            long wallClock,
            Map<TopicPartition, Long> offsets,
            Map<String, String> topicIds,
            Set<TopicPartition> shrunk) {}

    /** From that offset until the other there are only transaction markers and aborted records. */
    private record Gap(long from, long until, boolean endsAtRecord) {}

    private final Map<TopicPartition, PartitionClock> partitions;
    private final Admin admin;
    private final Outages outages = new Outages(System.currentTimeMillis());
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Map<TopicPartition, Gap> gaps = new HashMap<>();
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "end-probe"));
    private final AtomicReference<CompletableFuture<Ends>> next = new AtomicReference<>(new CompletableFuture<>());

    private long lastPosition;
    private long quietPeriods;

    EndProbe(Properties kafka, Map<TopicPartition, PartitionClock> partitions) {
        this.partitions = partitions;
        this.admin = Admin.create(kafka);
        Properties settings = new Properties();
        settings.putAll(kafka);
        settings.putAll(Map.of(
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "earliest",
                "allow.auto.create.topics",
                "false",
                "max.poll.records",
                "1",
                "max.partition.fetch.bytes",
                "65536",
                "fetch.max.wait.ms",
                "10"));
        this.consumer = new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        var unused = thread.scheduleWithFixedDelay(this::probeIfDue, 0, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Completes when {@link #take} has something. */
    CompletableFuture<Ends> news() {
        return requireNonNull(next.get());
    }

    @Nullable
    Ends take() {
        return news().isDone()
                ? requireNonNull(next.getAndSet(new CompletableFuture<>())).join()
                : null;
    }

    Admin admin() {
        return admin;
    }

    private void probeIfDue() {
        long position = partitions.values().stream()
                .mapToLong(PartitionClock::nextOffset)
                .sum();
        quietPeriods = position == lastPosition ? quietPeriods + 1 : 0;
        lastPosition = position;
        if (quietPeriods < QUIET_PERIODS || quietPeriods % 3 == 0) {
            probe();
        }
    }

    private void probe() {
        long wallClock = System.currentTimeMillis();
        Map<TopicPartition, Long> ends = new HashMap<>();
        Map<String, String> ids = new HashMap<>();
        Set<TopicPartition> shrunk = new HashSet<>();
        try {
            Map<TopicPartition, Long> read = new HashMap<>();
            partitions.forEach((partition, clock) -> read.put(partition, clock.nextOffset()));
            admin.describeTopics(
                            read.keySet().stream()
                                    .map(TopicPartition::topic)
                                    .distinct()
                                    .toList(),
                            new DescribeTopicsOptions().timeoutMs((int) TIMEOUT.toMillis()))
                    .allTopicNames()
                    .get()
                    .forEach((name, topic) -> ids.put(name, topic.topicId().toString()));
            Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
            read.keySet().forEach(partition -> latest.put(partition, OffsetSpec.latest()));
            // This counts records in open transactions too, so the clock waits for those.
            var answer = admin.listOffsets(latest, new ListOffsetsOptions().timeoutMs((int) TIMEOUT.toMillis()))
                    .all()
                    .get();
            answer.keySet().stream()
                    .filter(partition ->
                            requireNonNull(answer.get(partition)).offset() < read.getOrDefault(partition, 0L))
                    .forEach(shrunk::add);
            if (outages.canTrust(wallClock, System.currentTimeMillis())) {
                answer.forEach((partition, end) -> ends.put(partition, lastRecordEnd(partition, end.offset())));
            }
        } catch (InterruptedException | InterruptException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | RuntimeException e) {
            LOG.warn("Cannot find the ends of the raw topics, so the clock follows records alone: {}", e.toString());
        }
        news().complete(new Ends(wallClock, ends, ids, shrunk));
    }

    /** A transactional producer leaves offsets that no consumer is given, so a reader may stop short of the end. */
    private long lastRecordEnd(TopicPartition partition, long end) {
        PartitionClock clock = partitions.get(partition);
        long position = clock == null ? end : clock.nextOffset();
        if (position >= end) {
            return end;
        }
        Gap gap = gaps.get(partition);
        if (gap == null || gap.from() != position) {
            // The reader is moving. Look closer only if it is still here next time.
            gaps.put(partition, new Gap(position, position, false));
            return end;
        }
        if (!gap.endsAtRecord() && gap.until() < end) {
            consumer.assign(List.of(partition));
            consumer.seek(partition, gap.until());
            boolean foundRecord = !consumer.poll(Duration.ofMillis(50)).isEmpty();
            gap = new Gap(position, consumer.position(partition, TIMEOUT), foundRecord);
            gaps.put(partition, gap);
        }
        return !gap.endsAtRecord() && gap.until() >= end ? position : end;
    }

    @Override
    public void close() {
        thread.shutdownNow();
        try {
            if (thread.awaitTermination(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
                consumer.close(CloseOptions.timeout(Duration.ZERO));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        admin.close(Duration.ZERO);
    }
}
