package io.bidlake.watch.reports;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScheduleTest {
    /** New York's clocks go from 02:00 to 03:00 on 8 March 2026, and from 02:00 to 01:00 on 1 November. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            30 2 * * *    | America/New_York    | 2026-03-07T08:00:00Z | 48 | 03-07T02:30-05:00 03-08T03:00-04:00 03-09T02:30-04:00
            30 1 * * *    | America/New_York    | 2026-10-31T08:00:00Z | 48 | 10-31T01:30-04:00 11-01T01:30-04:00 11-02T01:30-05:00
            30 * * * *    | America/New_York    | 2026-11-01T05:00:00Z | 3  | 11-01T00:30-04:00 11-01T01:30-04:00 11-01T01:30-05:00 11-01T02:30-05:00
            0 * * * *     | America/New_York    | 2026-03-08T06:00:00Z | 2  | 03-08T01:00-05:00 03-08T03:00-04:00 03-08T04:00-04:00
            15,45 1 * * * | America/New_York    | 2026-11-01T05:20:00Z | 3  | 11-01T01:15-04:00 11-01T01:45-04:00
            0 0 * * *     | America/Santiago    | 2026-09-05T12:00:00Z | 48 | 09-05T00:00-04:00 09-06T01:00-03:00 09-07T00:00-03:00
            15 2 * * *    | Australia/Lord_Howe | 2026-10-03T12:00:00Z | 12 | 10-03T02:15+10:30 10-04T02:30+11:00
            """)
    void eachRunComesOnceWhenTheClocksChange(String cron, ZoneId zone, Instant from, int hours, String expected) {
        Schedule schedule = Schedule.parse(cron, zone);

        assertThat(Stream.iterate(from, time -> time.plusSeconds(300))
                        .limit(hours * 12L + 1)
                        .map(schedule::latest)
                        .distinct()
                        .map(run -> run.toOffsetDateTime().toString().substring(5)))
                .containsExactly(expected.split(" "));
    }

    @Test
    void theLatestRunIsWhatASearchMinuteByMinuteFinds() {
        Map<String, Predicate<LocalDateTime>> meanings = Map.of(
                "*/20 9-17 * * MON-FRI",
                at -> at.getMinute() % 20 == 0 && at.getHour() >= 9 && at.getHour() <= 17 && weekday(at) <= 5,
                "0 0 * * 0",
                at -> isMidnight(at) && weekday(at) == 7,
                "0\u00A00  * * 7",
                at -> isMidnight(at) && weekday(at) == 7,
                "0 0 * * sat,sun",
                at -> isMidnight(at) && weekday(at) >= 6,
                "0 0 * * 5-7",
                at -> isMidnight(at) && weekday(at) >= 5,
                "0 0 31 * *",
                at -> isMidnight(at) && at.getDayOfMonth() == 31,
                "0 0 13 * FRI",
                at -> isMidnight(at) && (at.getDayOfMonth() == 13 || weekday(at) == 5),
                "0 0 1 JAN,JUL *",
                at -> isMidnight(at) && at.getDayOfMonth() == 1 && at.getMonthValue() % 6 == 1,
                "0 0 1 */3 *",
                at -> isMidnight(at) && at.getDayOfMonth() == 1 && at.getMonthValue() % 3 == 1,
                "0 0 29 2 *",
                at -> isMidnight(at) && at.getDayOfMonth() == 29 && at.getMonthValue() == 2);
        meanings.forEach((cron, isRun) -> {
            Schedule schedule = Schedule.parse(cron, ZoneOffset.UTC);
            LocalDateTime latest = null;
            LocalDateTime at = LocalDateTime.parse("2028-01-01T00:00");
            for (int minute = 0; minute < 800 * 24 * 60; minute++, at = at.plusMinutes(1)) {
                latest = isRun.test(at) ? at : latest;
                if (latest != null && (minute % 3_001 == 0 || (isMidnight(at) && isRun.test(at)))) {
                    assertThat(schedule.latest(at.toInstant(ZoneOffset.UTC)).toLocalDateTime())
                            .as("%s at %s", cron, at)
                            .isEqualTo(latest);
                }
            }
        });
    }

    private static boolean isMidnight(LocalDateTime time) {
        return time.getHour() == 0 && time.getMinute() == 0;
    }

    private static int weekday(LocalDateTime time) {
        return time.getDayOfWeek().getValue();
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            yesterday,   2026-03-09T06:00-04:00, 2026-03-08T05:00:00Z, 2026-03-09T04:00:00Z
            yesterday,   2026-11-02T23:30-05:00, 2026-11-01T04:00:00Z, 2026-11-02T05:00:00Z
            last_hour,   2026-11-01T01:05-05:00, 2026-11-01T05:00:00Z, 2026-11-01T06:00:00Z
            today,       2026-11-01T18:00-05:00, 2026-11-01T04:00:00Z, 2026-11-01T23:00:00Z
            today,       2026-11-02T00:00-05:00, 2026-11-01T04:00:00Z, 2026-11-02T05:00:00Z
            last_7_days, 2026-11-04T06:00-05:00, 2026-10-28T04:00:00Z, 2026-11-04T05:00:00Z
            last_week,   2026-11-08T06:00-05:00, 2026-10-26T04:00:00Z, 2026-11-02T05:00:00Z
            this_week,   2026-11-01T06:00-05:00, 2026-10-26T04:00:00Z, 2026-11-01T11:00:00Z
            Last Month,  2026-12-31T06:00-05:00, 2026-11-01T04:00:00Z, 2026-12-01T05:00:00Z
            this_month,  2027-01-01T00:00-05:00, 2026-12-01T05:00:00Z, 2027-01-01T05:00:00Z
            """)
    void aRangeFollowsNewYorksClocks(String range, OffsetDateTime scheduled, Instant from, Instant to) {
        ZonedDateTime run = scheduled.atZoneSameInstant(ZoneId.of("America/New_York"));

        RelativeRange.Span span = RelativeRange.parse(range).at(run);

        assertThat(span.from().toInstant()).isEqualTo(from);
        assertThat(span.to().toInstant()).isEqualTo(to);
    }
}
