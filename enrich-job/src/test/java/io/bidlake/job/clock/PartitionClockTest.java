package io.bidlake.job.clock;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionClockTest {
    private static final long NOW = 1_800_000_000_000L;
    private static final long YESTERDAY = NOW - 86_400_000;

    private final PartitionClock clock = new PartitionClock(0);

    @BeforeEach
    void replayYesterday() {
        clock.onRecord(0, YESTERDAY, NOW);
        clock.onRecord(1, YESTERDAY, NOW);
    }

    @ParameterizedTest
    @ValueSource(longs = {NOW, 4_102_444_800_000L, Long.MAX_VALUE, -1})
    void oneStrayTimeDoesNotMoveIt(long stray) {
        clock.onRecord(2, stray, NOW);
        clock.onRecord(3, YESTERDAY + 5_000, NOW);

        assertThat(clock.now()).isBetween(YESTERDAY - 1_000, YESTERDAY + 4_000);
    }

    @Test
    void aRecordFromTheFutureTakesThePartitionsTime() {
        assertThat(clock.onRecord(2, 4_102_444_800_000L, NOW)).isEqualTo(YESTERDAY);
    }

    @Test
    void itFollowsTheWallClockOnlyAtThePartitionsEnd() {
        clock.onEnd(3, NOW);
        assertThat(clock.now()).isEqualTo(YESTERDAY - 1_000);

        clock.onEnd(2, NOW);
        assertThat(clock.now()).isEqualTo(NOW - 1_000);
    }
}
