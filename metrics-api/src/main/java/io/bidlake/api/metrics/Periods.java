package io.bidlake.api.metrics;

import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Select;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The periods of a copy of recent metrics: the minutes of the last hour, and before them only what some zones' days need.
 *
 * @param midnights those before the minutes. A period runs from each to the next
 */
record Periods(Instant minutesSince, NavigableSet<Instant> midnights) {
    /** How far back the minutes reach at least. */
    static final Duration SPAN = Duration.ofMinutes(65);

    static Periods forDaysIn(Collection<ZoneId> zones, Instant now) {
        Instant since = Granularity.MINUTE.floor(now.minus(SPAN));
        return new Periods(
                since,
                zones.stream()
                        .map(zone -> Granularity.DAY.floor(now, zone))
                        .filter(since::isAfter)
                        .collect(Collectors.toCollection(TreeSet::new)));
    }

    Instant first() {
        return midnights.isEmpty() ? minutesSince : midnights.first();
    }

    boolean startAt(Instant minute) {
        return !minute.isBefore(minutesSince) || midnights.contains(minute);
    }

    /** The start of a minute's period, if it has one. */
    @Nullable
    Instant startOf(Instant minute) {
        return minute.isBefore(minutesSince) ? midnights.floor(minute) : minute;
    }

    /** Sums those rows of the metrics into these periods. */
    Select select(Query rows, List<Dimension> dimensions) {
        String columns = dimensions.stream().map(Dimension::column).collect(Collectors.joining(", "));
        Select select =
                new Select().add("SELECT CAST(to_unixtime(CASE WHEN window_start >= ? THEN window_start", minutesSince);
        midnights.descendingSet().forEach(midnight -> select.add("WHEN window_start >= ? THEN ?", midnight, midnight));
        return select.add("END) AS bigint), " + Slice.COLUMNS + ", " + columns + " FROM (")
                .add(rows)
                .add(") WHERE window_start >= ? GROUP BY 1, 2, " + columns + Slice.HAVING_EVENTS, first());
    }
}
