package io.bidlake.watch;

import io.bidlake.lake.TimeRange;
import io.bidlake.lake.settle.Provisional.Doubt;
import io.bidlake.services.changes.Changes;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.iceberg.Table;

/**
 * The doubtful events among the last day's arrivals. Most of that day is counted once an hour, and when one of its rows
 * has changed. The newest arrivals are counted apart, and only when a table has changed.
 */
final class RecentDoubts {
    private static final Duration RECOUNT = Duration.ofHours(1);

    /** Long enough for a round of settlement to have made its corrections. */
    private static final Duration NEWEST = Duration.ofMinutes(15);

    private Map<String, Long> cursor = Map.of();
    private Instant newestSince = Instant.EPOCH;
    private List<Doubt> older = List.of();
    private List<Doubt> all = List.of();

    /** The counter takes times of arrival, and always gives the same kinds in the same order. */
    List<Doubt> at(Instant now, List<Table> tables, Function<TimeRange, List<Doubt>> counter) {
        Changes changes = new Changes(tables, "event_timestamp", cursor);
        boolean isOlderStale = newestSince.plus(NEWEST).plus(RECOUNT).isBefore(now)
                || changes.hasLostTrack()
                || !changes.cursor().keySet().containsAll(cursor.keySet())
                || changes.all().stream()
                        .anyMatch(change -> change.receivedSince().isBefore(newestSince));
        Instant since = isOlderStale ? now.minus(NEWEST) : newestSince;
        if (isOlderStale || !changes.all().isEmpty()) {
            List<Doubt> newest = counter.apply(TimeRange.from(since));
            older = isOlderStale ? counter.apply(new TimeRange(now.minus(Duration.ofDays(1)), since)) : older;
            all = IntStream.range(0, newest.size())
                    .mapToObj(index -> sum(older.get(index), newest.get(index)))
                    .toList();
        }
        newestSince = since;
        cursor = changes.cursor();
        return all;
    }

    private static Doubt sum(Doubt one, Doubt other) {
        return new Doubt(
                one.kind(),
                one.events() + other.events(),
                one.spend().add(other.spend()),
                one.revenue().add(other.revenue()));
    }
}
