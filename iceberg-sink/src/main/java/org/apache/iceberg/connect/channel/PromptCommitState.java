package org.apache.iceberg.connect.channel;

import java.time.OffsetDateTime;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.iceberg.connect.events.DataComplete;
import org.apache.iceberg.connect.events.Event;
import org.apache.iceberg.connect.events.TopicPartitionOffset;
import org.apache.kafka.common.TopicPartition;

/**
 * Has the coordinator begin a round when a task announces files, where Apache's goes by a timer. It decides only when to
 * commit, and never what. The build gives this class the name of that one; see the pom.
 */
final class PromptCommitState extends CommitState {
    private final LongSupplier clock;
    private final long interval;
    private final long idleInterval;
    private final long patience;
    private final Set<TopicPartition> heardFrom = new HashSet<>();
    private long startedAt;
    private boolean hasFiles;
    private boolean hasHeardAll;
    private boolean isBehind;

    PromptCommitState(IcebergSinkConfig config) {
        this(config, System::currentTimeMillis);
    }

    PromptCommitState(IcebergSinkConfig config, LongSupplier clock) {
        super(config);
        this.clock = clock;
        this.interval = config.commitIntervalMs();
        this.idleInterval = Pace.appliesTo(config) ? Math.max(interval, Pace.KEEP_ALIVE_MILLIS) : interval;
        this.patience = Math.min(interval, config.commitTimeoutMs());
        this.startedAt = clock.getAsLong();
    }

    @Override
    void addResponse(Envelope envelope) {
        beginRound();
        hasFiles = true;
        super.addResponse(envelope);
    }

    /** Whichever round the task has named, it counts towards this one, and each of its partitions once. */
    @Override
    void addReady(Envelope envelope) {
        beginRound();
        Event event = envelope.event();
        isBehind = clock.getAsLong() - event.timestamp().toInstant().toEpochMilli() > patience;
        List<TopicPartitionOffset> news = ((DataComplete) event.payload())
                .assignments().stream()
                        .filter(each -> heardFrom.add(new TopicPartition(each.topic(), each.partition())))
                        .toList();
        super.addReady(new Envelope(
                new Event(event.groupId(), new DataComplete(currentCommitId(), news)),
                envelope.partition(),
                envelope.offset()));
    }

    private void beginRound() {
        if (!isCommitInProgress()) {
            startNewCommit();
        }
    }

    @Override
    void startNewCommit() {
        super.startNewCommit();
        startedAt = clock.getAsLong();
        heardFrom.clear();
        hasHeardAll = false;
    }

    /** Files are left over from a commit that has failed. */
    @Override
    boolean isCommitIntervalReached() {
        return !isCommitInProgress() && age() >= (hasFiles ? interval : idleInterval);
    }

    /**
     * Behind a slow catalog it reads on, to commit the backlog at once. The coordinator looks for a timeout only when the
     * topic is quiet, which busy tasks may never let it be.
     */
    @Override
    boolean isCommitReady(int partitions) {
        hasHeardAll = super.isCommitReady(partitions);
        return (hasHeardAll && !isBehind) || isCommitTimedOut();
    }

    @Override
    boolean isCommitTimedOut() {
        return isCommitInProgress() && age() > patience;
    }

    @Override
    OffsetDateTime validThroughTs(boolean partial) {
        return super.validThroughTs(partial || !hasHeardAll);
    }

    @Override
    void clearResponses() {
        super.clearResponses();
        hasFiles = false;
    }

    private long age() {
        return Math.abs(clock.getAsLong() - startedAt);
    }
}
