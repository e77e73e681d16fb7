package io.bidlake.lake.settle;

import io.bidlake.lake.LockedLake;
import io.bidlake.rules.Billed;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.services.Notes;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.iceberg.Table;

/** Finds new impressions, clicks and tracking events whose id is also stored beyond the join window. It reads only ids, but all of them. */
final class FarRepeats {
    /**
     * The last search.
     *
     * @param day its day in UTC, counted from 1970
     */
    record Progress(Map<String, Long> tables, long day) {}

    private static final Notes.Key<Progress> KEY = new Notes.Key<>("bidlake.far-repeats", Progress.class);

    private final LockedLake lake;
    private final Landings landings;
    private final Progress last;
    private final long today;
    private final Map<String, Long> cursor = new TreeMap<>();

    FarRepeats(LockedLake lake, Landings landings) {
        this.lake = lake;
        this.landings = landings;
        this.last = landings.notes().get(KEY).orElse(new Progress(Map.of(), 0));
        this.today = LocalDate.ofInstant(lake.now(), ZoneOffset.UTC).toEpochDay();
    }

    boolean isDue() {
        return last.day() != today;
    }

    /** The times of those rows, and of their namesakes. */
    Spans find(Duration window) {
        Spans found = new Spans();
        for (Dataset dataset : List.of(Dataset.IMPRESSIONS, Dataset.CLICKS, Dataset.TRACKING_EVENTS)) {
            List<Table> tables = landings.loadAll(dataset);
            Changes changes = new Changes(tables, "event_timestamp", last.tables());
            cursor.putAll(changes.cursor());
            Spans changed = changes.newTimes();
            Spans stored = changed.isEmpty() ? changed : new Changes(tables, "event_timestamp", Map.of()).newTimes();
            if (!stored.isEmpty() && stored.start().plus(window).isBefore(stored.end())) {
                Column id = Billed.of(dataset).id();
                lake.sql()
                        .forEachRow(
                                Query.file("settle/far-repeats")
                                        .with("table", Query.table(dataset.view()))
                                        .with("id", Query.name(id.name()))
                                        .with("time", Columns.millis(Column.EVENT_TIMESTAMP))
                                        .with("mark", Repair.RESENT.at(id.name()))
                                        .with("in_spans", changed.condition())
                                        .with("window", window.toMillis()),
                                row -> found.add(Portion.time(row.get(0)), Portion.time(row.get(1))));
            }
        }
        return found;
    }

    /** What waits for a person is found again by the next search. */
    void note(boolean isSettled) {
        Progress next = new Progress(isSettled ? cursor : last.tables(), today);
        if (!next.equals(last)) {
            lake.note(KEY, next);
        }
    }
}
