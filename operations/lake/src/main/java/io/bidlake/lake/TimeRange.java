package io.bidlake.lake;

import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** From its start, and before its end. */
public record TimeRange(Instant start, Instant end) {
    public static final TimeRange ALL = new TimeRange(Instant.EPOCH, Instant.parse("9000-01-01T00:00:00Z"));

    public static TimeRange from(Instant start) {
        return new TimeRange(start, ALL.end);
    }

    /** Both days are included, and either may be open. */
    public static TimeRange ofDays(@Nullable LocalDate from, @Nullable LocalDate to, ZoneId zone) {
        return new TimeRange(
                from == null ? ALL.start : within(from.atStartOfDay(zone).toInstant()),
                to == null ? ALL.end : within(to.plusDays(1).atStartOfDay(zone).toInstant()));
    }

    private static Instant within(Instant time) {
        return time.isBefore(ALL.start) ? ALL.start : time.isAfter(ALL.end) ? ALL.end : time;
    }

    public TimeRange widened(Duration before, Duration after) {
        return new TimeRange(start.minus(before), end.plus(after));
    }

    public Spans spans() {
        return start.isBefore(end) ? new Spans().add(start, end.minusMillis(1)) : new Spans();
    }

    public Query condition(String column) {
        return Query.of(":column >= :start AND :column < :end")
                .with("column", Query.name(column))
                .with("start", start)
                .with("end", end);
    }
}
