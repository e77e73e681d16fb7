package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNull;

import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some minutes of a table's affected rows, few enough to be judged in memory. */
final class Portion {
    /** With a few parents each, they take a third of the command's heap. */
    private static final long MOST_ROWS = 50_000;

    private final Spans times = new Spans();
    private final Spans older = new Spans();
    private final Spans relatives = new Spans();
    private long rows;

    /** From the rows of {@code affected.sql}. */
    static List<Portion> of(List<List<@Nullable Object>> minutes) {
        List<Portion> portions = new ArrayList<>();
        for (List<@Nullable Object> minute : minutes) {
            long rows = (Long) requireNonNull(minute.get(4));
            if (portions.isEmpty() || !portions.get(portions.size() - 1).hasRoomFor(rows)) {
                portions.add(new Portion());
            }
            Portion last = portions.get(portions.size() - 1);
            last.rows += rows;
            last.times.add(time(minute.get(0)), time(minute.get(1)));
            if (minute.get(2) != null) {
                last.older.add(time(minute.get(2)), time(minute.get(3)));
            }
        }
        return portions;
    }

    private boolean hasRoomFor(long more) {
        return rows + more <= MOST_ROWS && !older.isFull();
    }

    long rows() {
        return rows;
    }

    Spans times() {
        return times;
    }

    /** The times at which all rows are taken, and not only the new ones. */
    Spans older() {
        return older;
    }

    /** Where the rows are that share an id with its own. Empty unless they have been looked for. */
    Spans relatives() {
        return relatives;
    }

    static Instant time(@Nullable Object millis) {
        return Instant.ofEpochMilli((Long) requireNonNull(millis));
    }

    /** Only a minute that has too many rows by itself takes several. */
    int parts() {
        return (int) ((rows + MOST_ROWS - 1) / MOST_ROWS);
    }

    Query condition(Scope.Arrivals arrivals) {
        return Query.of("event_timestamp BETWEEN :start AND :end AND ((:is_new) OR (:is_older))")
                .with("start", times.start())
                .with("end", times.end())
                .with("is_new", arrivals.condition())
                .with("is_older", older.condition());
    }
}
