package io.bidlake.job.clock;

import io.bidlake.settings.OffsetNote;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Commits a reader's positions to its consumer group, each with an {@link OffsetNote}, which Flink's commits lack. */
final class Positions implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Positions.class);
    private static final long CLOSE_SECONDS = 5;

    private final Admin admin;
    private final String group;
    private final NavigableMap<Long, Map<TopicPartition, OffsetAndMetadata>> byCheckpoint = new TreeMap<>();
    private Map<TopicPartition, OffsetAndMetadata> due = Map.of();
    private CompletableFuture<?> commit = CompletableFuture.completedFuture(null);

    Positions(Admin admin, String group) {
        this.admin = admin;
        this.group = group;
    }

    void snapshot(long checkpoint, List<MarkedSplit> splits, boolean unfinished) {
        List<MarkedSplit> begun =
                splits.stream().filter(split -> split.getStartingOffset() > 0).toList();
        Map<String, OffsetNote.Topic> topics = new TreeMap<>();
        begun.forEach(split -> topics.merge(
                split.getTopic(),
                new OffsetNote.Topic(split.getTopic(), split.mark().topicId(), split.getStartingOffset()),
                (one, other) -> one.reached() > other.reached() ? one : other));
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        for (MarkedSplit split : begun) {
            OffsetNote note = new OffsetNote(
                    OffsetNote.State.INTACT, unfinished, split.mark().lastTime(), List.copyOf(topics.values()));
            offsets.put(split.getTopicPartition(), new OffsetAndMetadata(split.getStartingOffset(), note.text()));
        }
        byCheckpoint.put(checkpoint, offsets);
    }

    /** The next batch starts from a bounded run's positions, so that must wait for them. A stream only reports them. */
    void completed(long checkpoint, boolean waits) {
        due = byCheckpoint.getOrDefault(checkpoint, due);
        byCheckpoint.headMap(checkpoint, true).clear();
        // One at a time, or an earlier one could land last.
        if (commit.isDone()) {
            send();
        }
        if (waits) {
            commit.join();
        }
    }

    private void send() {
        if (!due.isEmpty()) {
            commit = admin.alterConsumerGroupOffsets(group, due)
                    .all()
                    .toCompletionStage()
                    .toCompletableFuture()
                    .whenComplete((unused, failure) -> {
                        if (failure != null) {
                            LOG.warn("Cannot commit the offsets of {}: {}", group, failure.toString());
                        }
                    });
            due = Map.of();
        }
    }

    @Override
    public void close() {
        awaitCommit();
        send();
        awaitCommit();
    }

    private void awaitCommit() {
        commit.orTimeout(CLOSE_SECONDS, TimeUnit.SECONDS)
                .handle((unused, failure) -> true)
                .join();
    }
}
