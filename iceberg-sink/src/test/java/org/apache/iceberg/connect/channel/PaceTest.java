package org.apache.iceberg.connect.channel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import org.junit.jupiter.api.Test;

class PaceTest {
    /** A multiple of every slot here. */
    private static final long START = 1_500L * 29_500 * 1_000;

    /** The milliseconds, from the first row's, at which a task closes its files. */
    private static List<Long> closings(long interval, long length, LongPredicate hasRows) {
        Pace pace = new Pace(interval);
        List<Long> times = new ArrayList<>();
        for (long time = 0; time < length; time++) {
            if (hasRows.test(time)) {
                pace.onRows(START + time);
            }
            if (pace.millisLeft(START + time) == 0) {
                pace.onClosed(START + time);
                times.add(time);
            }
        }
        return times;
    }

    @Test
    void eachCheckpointsRowsGoOutATenthOfASecondAfterTheirLast() {
        assertThat(closings(2_000, 8_000, time -> time % 2_000 <= 300)).containsExactly(400L, 2_400L, 4_400L, 6_400L);
    }

    @Test
    void aStragglerDoesNotDelayTheCheckpointsThatFollow() {
        assertThat(closings(2_000, 8_000, time -> time % 2_000 == 0 || time == 500))
                .containsExactly(100L, 1_500L, 3_000L, 4_500L, 6_100L);
    }

    @Test
    void aBacklogGoesOutOnceAnInterval() {
        assertThat(closings(2_000, 7_000, time -> true)).containsExactly(2_000L, 4_001L, 6_002L);
    }

    @Test
    void aLongIntervalGathersManyCheckpoints() {
        assertThat(closings(30_000, 60_000, time -> time % 2_000 == 0)).containsExactly(100L, 29_500L, 59_000L);
    }

    @Test
    void withoutRowsItOnlyKeepsItsTransactionalIdAlive() {
        assertThat(closings(2_000, 130_000, time -> time == 0)).containsExactly(100L, 60_100L, 120_100L);
    }

    @Test
    void rowsDoNotWaitForAClockThatWasSetBack() {
        Pace pace = new Pace(2_000);
        pace.onClosed(START);
        pace.onRows(START - 3_600_000);

        assertThat(pace.millisLeft(START - 3_600_000)).isZero();
    }
}
