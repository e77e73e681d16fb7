package io.bidlake.watch.reports;

import static java.time.ZoneOffset.UTC;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import io.bidlake.settings.JsonFiles;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.List;

/**
 * A cron expression on the clocks of a zone. A time that the clocks skip runs when they jump. One that they show twice
 * runs the first time, unless the schedule is for every hour.
 */
public record Schedule(String cron, ZoneId zone) {
    private static final CronParser PARSER = new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX));
    private static final Duration LONGEST_CHANGE = Duration.ofHours(2);

    static Schedule parse(String text, ZoneId zone) {
        Schedule schedule = new Schedule(text.replaceAll("(?U)\\s+", " ").strip(), zone);
        String form = "schedule must be minute, hour, day, month and weekday, such as \"0 6 * * MON-FRI\"";
        boolean isEverDue;
        try {
            isEverDue = schedule.times().lastExecution(ZonedDateTime.now(UTC)).isPresent();
        } catch (RuntimeException e) {
            throw new IllegalArgumentException(form + " (" + e.getMessage() + ")", e);
        }
        JsonFiles.check(isEverDue, "schedule " + text + " names no day that exists");
        return schedule;
    }

    private ExecutionTime times() {
        return ExecutionTime.forCron(PARSER.parse(cron));
    }

    /** The last run at or before that time. The library only sees the clock's face, in UTC, where no hour is missing or doubled. */
    public ZonedDateTime latest(Instant now) {
        ExecutionTime times = times();
        Instant latest = Instant.EPOCH;
        ZonedDateTime face = LocalDateTime.ofInstant(now, zone)
                .truncatedTo(ChronoUnit.MINUTES)
                .plus(LONGEST_CHANGE)
                .atZone(UTC);
        // Around a change of the clocks, an earlier face can be a later instant.
        while (face.toLocalDateTime().plus(LONGEST_CHANGE).isAfter(LocalDateTime.ofInstant(latest, zone))) {
            face = times.lastExecution(face)
                    .orElse(Instant.EPOCH.minus(Duration.ofDays(1)).atZone(UTC));
            for (Instant run : runsAt(face.toLocalDateTime())) {
                latest = run.isAfter(latest) && !run.isAfter(now) ? run : latest;
            }
        }
        return latest.atZone(zone);
    }

    private List<Instant> runsAt(LocalDateTime face) {
        ZoneOffsetTransition change = zone.getRules().getTransition(face);
        if (change != null && change.isGap()) {
            return List.of(change.getInstant());
        }
        return zone.getRules().getValidOffsets(face).stream()
                .limit(cron.matches("\\S+ (\\*|\\*/1|0-23) .*") ? 2 : 1)
                .map(face::toInstant)
                .toList();
    }
}
