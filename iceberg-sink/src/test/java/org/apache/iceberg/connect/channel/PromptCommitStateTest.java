package org.apache.iceberg.connect.channel;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.connect.IcebergSinkConfig;
import org.apache.iceberg.connect.events.DataComplete;
import org.apache.iceberg.connect.events.DataWritten;
import org.apache.iceberg.connect.events.Event;
import org.apache.iceberg.connect.events.Payload;
import org.apache.iceberg.connect.events.TableReference;
import org.apache.iceberg.connect.events.TopicPartitionOffset;
import org.apache.iceberg.types.Types;
import org.junit.jupiter.api.Test;

class PromptCommitStateTest {
    private static final OffsetDateTime NOON = OffsetDateTime.parse("2026-01-01T12:00:00Z");

    private final long start = System.currentTimeMillis();
    private final AtomicLong now = new AtomicLong(start);
    private final PromptCommitState state = stateWith("earliest");

    private PromptCommitState stateWith(String reset) {
        return new PromptCommitState(
                new IcebergSinkConfig(Map.of(
                        "iceberg.catalog.type", "rest",
                        "iceberg.tables", "db.t",
                        "iceberg.control.commit.interval-ms", "2000",
                        "iceberg.kafka.auto.offset.reset", reset)),
                now::get);
    }

    private void announce(int partition, OffsetDateTime until) {
        UUID ownRound = UUID.randomUUID();
        TableReference table = TableReference.of("c", TableIdentifier.parse("db.t"), UUID.randomUUID());
        state.addResponse(envelope(new DataWritten(Types.StructType.of(), ownRound, table, List.of(), List.of())));
        state.addReady(
                envelope(new DataComplete(ownRound, List.of(new TopicPartitionOffset("t", partition, 1L, until)))));
    }

    private static Envelope envelope(Payload payload) {
        return new Envelope(new Event("group", payload), 0, 0);
    }

    @Test
    void itCommitsAsSoonAsEveryPartitionIsHeardFrom() {
        announce(0, NOON.plusSeconds(1));
        announce(0, NOON.plusSeconds(2));
        assertThat(state.isCommitReady(2)).isFalse();

        announce(1, NOON);

        assertThat(state.isCommitReady(2)).isTrue();
        assertThat(state.validThroughTs(false)).isEqualTo(NOON);
    }

    @Test
    void aQuietPartitionHoldsTheOthersForOneIntervalAndLeavesTheValidTimeOpen() {
        announce(0, NOON);
        now.set(start + 2_000);
        assertThat(state.isCommitTimedOut()).isFalse();

        now.set(start + 2_001);

        assertThat(state.isCommitReady(2)).isTrue();
        assertThat(state.validThroughTs(false)).isNull();
    }

    @Test
    void announcementsThatHaveQueuedUpShareOneCommit() {
        now.set(start + 3_600_000);
        announce(0, NOON);
        assertThat(state.isCommitReady(1)).isFalse();
        announce(0, NOON);

        now.addAndGet(2_001);

        assertThat(state.isCommitTimedOut()).isTrue();
        assertThat(state.tableCommitMap().values().stream().flatMap(List::stream))
                .hasSize(2);
    }

    @Test
    void theFilesOfAFailedCommitAreTriedAgainWithoutNewRows() {
        announce(0, NOON);
        state.endCurrentCommit();
        now.set(start + 2_000);
        assertThat(state.isCommitIntervalReached()).isTrue();
        assertThat(state.tableCommitMap()).hasSize(1);

        state.clearResponses();

        assertThat(state.isCommitIntervalReached()).isFalse();
    }

    @Test
    void withoutFilesThereIsARoundAMinuteUnlessTheTasksWaitToBeAsked() {
        PromptCommitState asking = stateWith("latest");
        now.set(start + 2_000);
        assertThat(asking.isCommitIntervalReached()).isTrue();

        now.set(start + 59_999);
        assertThat(state.isCommitIntervalReached()).isFalse();
        now.set(start + 60_000);
        assertThat(state.isCommitIntervalReached()).isTrue();
    }
}
