package io.bidlake.watch.reports;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class DueRunsTest {
    private static ZonedDateTime at(long hour) {
        return Instant.ofEpochSecond(hour * 3_600).atZone(ZoneOffset.UTC);
    }

    /** The hours whose runs of an hourly report arrive, if mail fails from hour 1 and works in that hour and the next. */
    private static List<Long> delivered(long worksFrom, boolean isQuota) {
        DueRuns due = new DueRuns();
        List<Long> delivered = new ArrayList<>();
        long doneUntil = 0;
        for (long hour = 1; hour <= worksFrom + 1; ) {
            ZonedDateTime run = due.next(doneUntil, at(hour));
            if (run.toEpochSecond() <= doneUntil) {
                hour++;
                continue;
            }
            boolean isKept = true;
            while (isKept && hour < worksFrom) {
                isKept = due.keeps(run, at(++hour), isQuota);
            }
            if (isKept) {
                delivered.add(run.toEpochSecond() / 3_600);
            }
            doneUntil = run.toEpochSecond();
        }
        return delivered;
    }

    private static List<Long> hours(long first, long last) {
        return LongStream.rangeClosed(first, last).boxed().toList();
    }

    @Test
    void aDayOverTheQuotaLosesNoRun() {
        assertThat(delivered(26, true)).isEqualTo(hours(1, 27));
    }

    @Test
    void aQuotaThatLastsKeepsTheLastTwoDays() {
        assertThat(delivered(100, true)).isEqualTo(hours(52, 101));
    }

    @Test
    void afterAnyOtherOutageOnlyTheLatestIsMadeUp() {
        assertThat(delivered(26, false)).containsExactly(26L, 27L);
    }
}
