package io.bidlake.services;

import static java.util.Objects.requireNonNull;

import io.bidlake.settings.OffsetNote;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Raw partitions that were recreated or have lost their tail. Rows name their message by its offset, so the way on is
 * to move the new messages to offsets that no row has.
 */
public final class Rewinds {
    private static final int FILLERS_PER_TRANSACTION = 1_000_000;
    private static final String WRITER = "bidlake-realign";

    private final Deployment deployment;
    private final Admin admin;
    private final String job;
    private final Map<TopicPartition, Position> positions =
            new TreeMap<>(Comparator.comparing(TopicPartition::toString));

    private record Position(long offset, OffsetNote note) {}

    public Rewinds(Deployment deployment, String job) {
        this.deployment = deployment;
        this.admin = deployment.admin();
        this.job = job;
        Topics.commits(admin, job)
                .forEach((partition, commit) ->
                        positions.put(partition, new Position(commit.offset(), OffsetNote.parse(commit.metadata()))));
        positions.keySet().removeIf(partition -> !Topics.isRawInput(partition));
    }

    /** Those that the job has stopped at, and those that it will. */
    public List<String> problems() {
        List<String> problems = new ArrayList<>();
        String next = "; start the job, which stops there, and then run ./bidlake realign.";
        Map<TopicPartition, Long> ends = Topics.writtenEnds(admin, positions.keySet());
        positions.forEach((partition, position) -> {
            long end = requireNonNull(ends.get(partition));
            if (position.note().state() == OffsetNote.State.REWOUND) {
                problems.add("RAW TOPIC REWOUND: " + partition
                        + " was recreated or has lost its tail, so the job has stopped at offset " + position.offset()
                        + "; run ./bidlake realign.");
            } else if (end < position.offset()) {
                problems.add("RAW TOPIC REWOUND: " + partition + " ends at " + end + ", and the job is at "
                        + position.offset() + next);
            }
        });
        List<OffsetNote> notes = positions.values().stream().map(Position::note).toList();
        Set<String> withoutOffsets = new TreeSet<>();
        notes.forEach(note -> note.topics().forEach(topic -> withoutOffsets.add(topic.name())));
        positions.keySet().forEach(partition -> withoutOffsets.remove(partition.topic()));
        if (!withoutOffsets.isEmpty()) {
            withoutOffsets.retainAll(Topics.join(admin.listTopics().names()));
            Topics.join(admin.describeTopics(withoutOffsets).allTopicNames())
                    .forEach((name, topic) -> OffsetNote.predecessor(
                                    notes, name, topic.topicId().toString())
                            .ifPresent(
                                    earlier -> problems.add("RAW TOPIC REWOUND: " + name + " was recreated" + next)));
        }
        return problems;
    }

    /** What {@link #realign} would do, a line for each partition. */
    public List<String> plan(@Nullable Instant after) {
        List<String> lines = new ArrayList<>();
        positions.forEach((partition, position) -> {
            if (position.note().state() == OffsetNote.State.REWOUND) {
                AtomicLong fresh = new AtomicLong();
                AtomicLong old = new AtomicLong();
                read(partition, position, record -> (isNew(record, position, after) ? fresh : old).incrementAndGet());
                long lastTime = position.note().lastTime();
                lines.add(partition + ": below the job's offset " + position.offset() + ", " + fresh
                        + " messages are new and " + old + " count as read"
                        + (lastTime == OffsetNote.NO_TIME
                                ? "."
                                : "; the last that it read is of " + Instant.ofEpochMilli(lastTime) + "."));
            } else if (position.note().state() == OffsetNote.State.REALIGNED) {
                lines.add(partition + ": its new messages have been moved already.");
            }
        });
        return lines;
    }

    /** Ends the transaction of a run that was killed or is still going, which would hide the records that a plan reads. */
    public static void fenceEarlierRuns(Deployment deployment) {
        Topics.join(deployment.admin().fenceProducers(List.of(WRITER)).all());
    }

    /** What is taken for new is billed, and what is not is deleted, so neither is guessed. */
    private void checkClearCut(TopicPartition partition, Position position) {
        AtomicBoolean hasSeenNew = new AtomicBoolean();
        read(partition, position, record -> {
            boolean isNew = isNew(record, position, null);
            if (position.note().lastTime() == OffsetNote.NO_TIME || (hasSeenNew.getAndSet(isNew) && !isNew)) {
                throw new Failure(
                        "Nothing was changed, because Kafka's times do not tell which messages of " + partition
                                + " the job has read. Choose with --after; 1970-01-01T00:00:00Z takes all for new.");
            }
        });
    }

    /** It can be repeated after an interruption. */
    public void realign(@Nullable Instant after, boolean keepsRecords) {
        Set<TopicPartition> shared = job.equals(deployment.jobName())
                ? Set.of()
                : new Rewinds(deployment, deployment.jobName()).positions.keySet();
        positions.forEach((partition, position) -> {
            if (position.note().state() != OffsetNote.State.INTACT && shared.contains(partition)) {
                throw new Failure("The job " + deployment.jobName() + " reads " + partition
                        + " too, and would bill the copies. Realign that one, and give " + job + " a new --name.");
            }
            if (position.note().state() == OffsetNote.State.REWOUND && after == null) {
                checkClearCut(partition, position);
            }
        });
        try (KafkaProducer<byte[], byte[]> producer = deployment.newProducer(Map.of(
                "transactional.id", WRITER,
                "transaction.timeout.ms", "900000",
                "compression.type", "lz4",
                "batch.size", "262144",
                "max.request.size", "67108864",
                "buffer.memory", "134217728"))) {
            producer.initTransactions();
            positions.forEach((partition, position) -> {
                if (position.note().state() == OffsetNote.State.REWOUND) {
                    fill(producer, partition, position.offset());
                    move(producer, partition, position, after);
                }
                if (position.note().state() != OffsetNote.State.INTACT && !keepsRecords) {
                    Topics.join(admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(position.offset())))
                            .all());
                }
            });
        }
    }

    /** Kafka cannot skip offsets, but those of an aborted transaction are used up and never read. */
    private void fill(KafkaProducer<byte[], byte[]> producer, TopicPartition partition, long until) {
        for (long end = end(partition); end < until; end = end(partition)) {
            producer.beginTransaction();
            for (long count = Math.min(until - end, FILLERS_PER_TRANSACTION); count > 1; count--) {
                var unused = producer.send(filler(partition));
            }
            // Sends that are still buffered would be dropped, and one that is refused would be tried for ever.
            Topics.join(producer.send(filler(partition)));
            producer.abortTransaction();
        }
    }

    private static ProducerRecord<byte[], byte[]> filler(TopicPartition partition) {
        return new ProducerRecord<>(partition.topic(), partition.partition(), new byte[0], new byte[0]);
    }

    @SuppressWarnings("removal") // The group has no members, so there is no consumer to ask for this.
    private void move(
            KafkaProducer<byte[], byte[]> producer,
            TopicPartition partition,
            Position position,
            @Nullable Instant after) {
        producer.beginTransaction();
        read(partition, position, record -> {
            if (isNew(record, position, after)) {
                var unused = producer.send(new ProducerRecord<>(
                        record.topic(),
                        record.partition(),
                        record.timestamp() < 0 ? null : record.timestamp(),
                        record.key(),
                        record.value(),
                        record.headers()));
            }
        });
        String note = position.note().with(OffsetNote.State.REALIGNED).text();
        producer.sendOffsetsToTransaction(
                Map.of(partition, new OffsetAndMetadata(position.offset(), note)), new ConsumerGroupMetadata(job));
        producer.commitTransaction();
    }

    private static boolean isNew(ConsumerRecord<byte[], byte[]> record, Position position, @Nullable Instant after) {
        return record.timestamp() > (after == null ? position.note().lastTime() : after.toEpochMilli());
    }

    private void read(TopicPartition partition, Position position, Consumer<ConsumerRecord<byte[], byte[]>> reader) {
        try (Topics topics = new Topics(deployment)) {
            topics.forEach(
                    topics.starts(List.of(partition)),
                    Map.of(partition, Math.min(position.offset(), end(partition))),
                    reader);
        }
    }

    private long end(TopicPartition partition) {
        return requireNonNull(Topics.writtenEnds(admin, Set.of(partition)).get(partition));
    }
}
