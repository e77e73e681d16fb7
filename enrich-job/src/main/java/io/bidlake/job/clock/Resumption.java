package io.bidlake.job.clock;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.JobSettings;
import io.bidlake.job.clock.MarkedSplit.Mark;
import io.bidlake.settings.OffsetNote;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Finds where a reader goes on, and ends the job if a partition is no longer the one that it read up to there. */
final class Resumption {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final JobSettings settings;
    private final Admin admin;
    private final Map<TopicPartition, OffsetAndMetadata> committed = new HashMap<>();
    private final Map<TopicPartition, OffsetNote> notes = new HashMap<>();
    private final Map<String, TopicDescription> topics;
    private final Map<TopicPartition, OffsetAndMetadata> rewound = new HashMap<>();
    private final List<String> faults = new ArrayList<>();

    private Resumption(JobSettings settings, Admin admin) {
        this.settings = settings;
        this.admin = admin;
        this.topics =
                join(admin.describeTopics(settings.input().topics().keySet()).allTopicNames());
        join(admin.listConsumerGroupOffsets(settings.name()).partitionsToOffsetAndMetadata())
                .forEach((partition, offset) -> {
                    if (offset != null) {
                        committed.put(partition, offset);
                        notes.put(partition, OffsetNote.parse(offset.metadata()));
                    }
                });
    }

    static List<MarkedSplit> of(List<KafkaPartitionSplit> splits, JobSettings settings, Admin admin) {
        return new Resumption(settings, admin).check(splits);
    }

    static <T> T join(KafkaFuture<T> answer) {
        return answer.toCompletionStage().toCompletableFuture().join();
    }

    private List<MarkedSplit> check(List<KafkaPartitionSplit> splits) {
        Properties kafka = new Properties();
        kafka.putAll(settings.kafka());
        kafka.putAll(Map.of(
                "isolation.level", "read_uncommitted",
                "auto.offset.reset", "earliest",
                "allow.auto.create.topics", "false",
                "max.poll.records", "1",
                "max.partition.fetch.bytes", "65536",
                "fetch.max.wait.ms", "10"));
        List<MarkedSplit> checked = new ArrayList<>();
        try (var consumer = new KafkaConsumer<>(kafka, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            for (KafkaPartitionSplit split : splits) {
                TopicDescription topic = topics.get(split.getTopic());
                if (topic == null) {
                    // Flink goes on reading a topic of the state that --topic no longer names.
                    throw refusal(
                            "The job's state is of the topic " + split.getTopic() + ", which it is not told to read.");
                }
                if (split.getPartition() >= topic.partitions().size()) {
                    throw refusal("RAW TOPIC REWOUND: " + topic.name() + " was recreated without its partition "
                            + split.getPartition() + ". Give it as many as it had, and start the job again.");
                }
                checked.add(check(split, topic.topicId().toString(), consumer));
            }
        }
        if (!faults.isEmpty()) {
            // Only the job knows its position, and status and realign need it.
            join(admin.alterConsumerGroupOffsets(settings.name(), rewound).all());
            throw refusal("RAW TOPIC REWOUND: " + String.join("; ", faults)
                    + ". Going on would bill messages twice or skip them; ./bidlake realign shows the way on.");
        }
        return checked;
    }

    private MarkedSplit check(KafkaPartitionSplit split, String id, KafkaConsumer<byte[], byte[]> consumer) {
        TopicPartition partition = split.getTopicPartition();
        OffsetAndMetadata offset = committed.get(partition);
        OffsetNote note = notes.getOrDefault(partition, OffsetNote.parse(""));
        long position = split.getStartingOffset();
        Mark mark = split instanceof MarkedSplit marked ? marked.mark() : new Mark(id, OffsetNote.NO_TIME);
        boolean fromGroup = position == KafkaPartitionSplit.COMMITTED_OFFSET;
        if (fromGroup && offset != null) {
            position = offset.offset();
            mark = new Mark(id, note.lastTime());
        } else if (fromGroup) {
            Optional<OffsetNote.Topic> earlier = OffsetNote.predecessor(notes.values(), partition.topic(), id);
            position = earlier.map(OffsetNote.Topic::reached).orElse(KafkaPartitionSplit.EARLIEST_OFFSET);
            mark = new Mark(earlier.map(OffsetNote.Topic::id).orElse(id), OffsetNote.NO_TIME);
        }
        OffsetNote.State known = offset != null && offset.offset() == position ? note.state() : OffsetNote.State.INTACT;
        if (position <= 0 || known == OffsetNote.State.REALIGNED) {
            mark = new Mark(id, OffsetNote.NO_TIME);
        }
        long end = requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
        String fault = "";
        if (OffsetNote.areDifferent(mark.topicId(), id)) {
            fault = " was recreated";
        } else if (end < position) {
            fault = " has lost its tail and ends at " + end;
        } else if (known == OffsetNote.State.REWOUND
                || hasOtherRecord(consumer, partition, position - 1, mark.lastTime())) {
            fault = " has other messages than were read";
        }
        if (!fault.isEmpty()) {
            faults.add(partition + fault + ", and the job is at offset " + position);
            OffsetNote stop = new OffsetNote(OffsetNote.State.REWOUND, !fromGroup, mark.lastTime(), note.topics());
            rewound.put(partition, new OffsetAndMetadata(position, stop.text()));
        }
        // A bounded run gives the state of an unbounded one an end, and so writes out what waits in it.
        long stop = settings.input().bounded()
                ? Math.min(
                        end,
                        split.getStoppingOffset().filter(given -> given >= 0).orElse(end))
                : KafkaPartitionSplit.NO_STOPPING_OFFSET;
        return new MarkedSplit(new KafkaPartitionSplit(partition, position, stop), new Mark(id, mark.lastTime()));
    }

    /** A partition that has lost its tail may have grown past it since. A record that is just gone proves nothing. */
    private static boolean hasOtherRecord(
            KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition, long offset, long time) {
        if (time == OffsetNote.NO_TIME) {
            return false;
        }
        consumer.assign(List.of(partition));
        consumer.seek(partition, offset);
        Instant deadline = Instant.now().plus(PATIENCE);
        while (consumer.position(partition) <= offset) {
            var records = consumer.poll(Duration.ofMillis(100)).records(partition);
            if (!records.isEmpty()) {
                return records.get(0).offset() == offset && records.get(0).timestamp() != time;
            }
            if (Instant.now().isAfter(deadline)) {
                throw new TimeoutException("Cannot read offset " + offset + " of " + partition);
            }
        }
        return false;
    }

    private static RuntimeException refusal(String reason) {
        return new SuppressRestartsException(new IllegalStateException(reason));
    }
}
