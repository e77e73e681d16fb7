package io.bidlake.api.query;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;

/** The periods of the metrics, in UTC, from the finest. */
public enum Granularity {
    MINUTE(ChronoUnit.MINUTES, Duration.ofHours(1), 7),
    HOUR(ChronoUnit.HOURS, Duration.ofDays(1), 400),
    DAY(ChronoUnit.DAYS, Duration.ofDays(30), 1_830),
    /** The whole range as one period. */
    TOTAL(ChronoUnit.MINUTES, Duration.ofDays(1), 1_830);

    private final ChronoUnit unit;
    private final Duration usualLength;
    private final Duration longest;

    Granularity(ChronoUnit unit, Duration usualLength, int mostDays) {
        this.unit = unit;
        this.usualLength = usualLength;
        this.longest = Duration.ofDays(mostDays);
    }

    public static Granularity suiting(Range range) {
        return range.length().toHours() <= 6 ? MINUTE : range.length().toDays() <= 14 ? HOUR : DAY;
    }

    public Instant floor(Instant time) {
        return time.truncatedTo(unit);
    }

    /** A day is the zone's. Shorter periods are those of UTC everywhere. */
    public Instant floor(Instant time, ZoneId zone) {
        return this == DAY ? LocalDate.ofInstant(time, zone).atStartOfDay(zone).toInstant() : floor(time);
    }

    public Instant ceiling(Instant time, ZoneId zone) {
        return this == DAY
                ? LocalDate.ofInstant(time.minusNanos(1), zone)
                        .plusDays(1)
                        .atStartOfDay(zone)
                        .toInstant()
                : ceiling(time);
    }

    public Instant ceiling(Instant time) {
        return floor(time.minusNanos(1)).plus(1, unit);
    }

    public Duration usualLength() {
        return usualLength;
    }

    public void checkLength(Range range) {
        range.atMost(longest, "granularity " + this);
    }

    public Granularity orCoarser(Granularity other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
