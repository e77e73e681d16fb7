package io.bidlake.services;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;

/** Reads topics and offsets as a consumer of committed records sees them. */
public final class Topics implements AutoCloseable {
    /** Which rejects have been sent again. */
    public static final String REPLAYS = "bidlake.replays";

    /** How far settlement has come. */
    public static final String SETTLEMENTS = "bidlake.settlements";

    private static final Duration POLL = Duration.ofMillis(100);
    private static final int MARKERS = 100;
    private static final Duration STALL = Duration.ofSeconds(60);

    private final Admin admin;
    private final KafkaConsumer<byte[], byte[]> consumer;

    public Topics(Deployment deployment) {
        this.admin = deployment.admin();
        this.consumer = deployment.newConsumer();
    }

    public static <T> T join(Future<T> answer) {
        try {
            return answer.get();
        } catch (ExecutionException e) {
            throw Problems.ofKafka(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure("Interrupted.", e);
        }
    }

    /** Returns once they are served. A producer whose first batch meets a partition too early can fail that batch for good. */
    public static void create(Admin admin, List<NewTopic> topics) {
        join(admin.createTopics(topics).all());
        Map<TopicPartition, OffsetSpec> partitions = new HashMap<>();
        topics.forEach(topic -> IntStream.range(0, topic.numPartitions())
                .forEach(
                        partition -> partitions.put(new TopicPartition(topic.name(), partition), OffsetSpec.latest())));
        // Until the broker knows of a topic this fails, and until it leads the partitions it retries.
        Polling.until(
                () -> admin.listOffsets(partitions)
                        .all()
                        .toCompletionStage()
                        .handle((offsets, failure) -> failure == null)
                        .toCompletableFuture()
                        .join(),
                STALL);
    }

    /** Where the partitions of those of the topics that exist end. */
    public Map<TopicPartition, Long> ends(Collection<String> topics) {
        return consumer.endOffsets(topics.stream()
                .flatMap(topic -> consumer.partitionsFor(topic).stream())
                .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
                .toList());
    }

    public Map<TopicPartition, Long> starts(Collection<TopicPartition> partitions) {
        return consumer.beginningOffsets(partitions);
    }

    /** The first offset with that time or a later one in each of the partitions, or else its end. */
    public Map<TopicPartition, Long> offsetsAt(Instant time, Map<TopicPartition, Long> ends) {
        Map<TopicPartition, Long> offsets = new HashMap<>(ends);
        consumer.offsetsForTimes(ends.keySet().stream()
                        .collect(Collectors.toMap(partition -> partition, unused -> time.toEpochMilli())))
                .forEach((partition, found) -> {
                    if (found != null) {
                        offsets.put(partition, found.offset());
                    }
                });
        return offsets;
    }

    /** The time before which the topic's retention may have deleted records. */
    public Instant keptSince(String topic) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        long age = Long.parseLong(requireNonNull(
                        join(admin.describeConfigs(List.of(resource)).all()).get(resource))
                .get("retention.ms")
                .value());
        return Instant.ofEpochMilli(age < 0 ? 0 : Math.max(0, System.currentTimeMillis() - age));
    }

    /** Whether retention has deleted any of the topic's records from that time on, as far as can be told. */
    public boolean hasLostSince(String topic, Instant time) {
        return time.isBefore(keptSince(topic))
                && starts(ends(List.of(topic)).keySet()).values().stream().anyMatch(start -> start > 0);
    }

    public Map<TopicPartition, Long> committed(String group) {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        commits(admin, group).forEach((partition, commit) -> offsets.put(partition, commit.offset()));
        return offsets;
    }

    /** A consumer group's offsets with their metadata, of the partitions that have one. */
    static Map<TopicPartition, OffsetAndMetadata> commits(Admin admin, String group) {
        var commits = new HashMap<>(join(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()));
        commits.values().removeIf(Objects::isNull);
        return commits;
    }

    /** Tells a job's raw offsets from those that its bounded runs commit for settlement's corrections. */
    public static boolean isRawInput(TopicPartition partition) {
        return !partition.topic().endsWith(Dataset.METRIC_DELTAS.topic(""));
    }

    /** Where the partitions end, with the records of open transactions. */
    static Map<TopicPartition, Long> writtenEnds(Admin admin, Set<TopicPartition> partitions) {
        var latest = partitions.stream().collect(Collectors.toMap(each -> each, unused -> OffsetSpec.latest()));
        return join(admin.listOffsets(latest).all()).entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, end -> end.getValue().offset()));
    }

    /** Offsets from a reader's next records up to the ends. Transaction markers after the last record are no lag. */
    public Backlog backlog(Map<TopicPartition, Long> positions, Map<TopicPartition, Long> ends) {
        return backlog(positions, ends, record -> false);
    }

    /** Nor are records that the reader passes over. */
    public Backlog backlog(
            Map<TopicPartition, Long> positions,
            Map<TopicPartition, Long> ends,
            Predicate<ConsumerRecord<byte[], byte[]>> isPassedOver) {
        List<Backlog> partitions = new ArrayList<>();
        read(positions, ends, next -> {
            if (isPassedOver.test(next)) {
                return true;
            }

            partitions.add(new Backlog(
                    requireNonNull(ends.get(new TopicPartition(next.topic(), next.partition()))) - next.offset(),
                    OptionalLong.of(next.timestamp())));
            return false;
        });
        return partitions.stream().reduce(Backlog.NONE, Backlog::plus);
    }

    /** Up to that many of the topic's newest records. */
    public List<ConsumerRecord<byte[], byte[]>> newest(String topic, int count) {
        Map<TopicPartition, Long> ends = ends(List.of(topic));
        Map<TopicPartition, Long> earliest = starts(ends.keySet());
        Map<TopicPartition, Long> starts = new HashMap<>(ends);
        // With room for transaction markers.
        starts.replaceAll((partition, end) -> Math.max(requireNonNull(earliest.get(partition)), end - count - MARKERS));
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        read(starts, ends, records::add);
        records.sort(Comparator.comparingLong(ConsumerRecord::timestamp));
        return records.subList(Math.max(0, records.size() - count), records.size());
    }

    public void forEach(
            Map<TopicPartition, Long> starts,
            Map<TopicPartition, Long> ends,
            Consumer<ConsumerRecord<byte[], byte[]>> reader) {
        read(starts, ends, record -> {
            reader.accept(record);
            return true;
        });
    }

    /** Gives each record in the range to the reader, until that returns false for its partition. Starts default to the earliest. */
    public void read(
            Map<TopicPartition, Long> starts,
            Map<TopicPartition, Long> ends,
            Predicate<ConsumerRecord<byte[], byte[]>> reader) {
        Set<TopicPartition> open = new HashSet<>(ends.keySet());
        open.removeIf(partition -> starts.getOrDefault(partition, 0L) >= requireNonNull(ends.get(partition)));
        consumer.assign(open);
        consumer.resume(open);
        open.forEach(partition -> consumer.seek(partition, starts.getOrDefault(partition, 0L)));
        Instant lastRecord = Instant.now();
        long lastPositions = -1;
        while (!open.isEmpty()) {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
            for (TopicPartition partition : List.copyOf(open)) {
                long end = requireNonNull(ends.get(partition));
                boolean wantsMore = records.records(partition).stream()
                        .allMatch(record -> record.offset() < end && reader.test(record));
                if (!wantsMore || consumer.position(partition) >= end) {
                    open.remove(partition);
                    consumer.pause(List.of(partition));
                }
            }
            // Aborted records are progress too, though none is delivered.
            long positions = open.stream().mapToLong(consumer::position).sum();
            lastRecord = positions == lastPositions ? lastRecord : Instant.now();
            lastPositions = positions;
            if (lastRecord.plus(STALL).isBefore(Instant.now())) {
                throw new Failure("Kafka has delivered nothing of " + open + " for " + STALL.toSeconds() + " s.");
            }
        }
    }

    @Override
    public void close() {
        consumer.close();
    }
}
