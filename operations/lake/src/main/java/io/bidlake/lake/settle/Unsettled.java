package io.bidlake.lake.settle;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.Slices;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.settle.Scope.Arrivals;
import io.bidlake.rules.RuleBook;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.changes.Changes.Change;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.iceberg.Table;

/** Finds what needs settling from the tables' metadata, and reads no row. */
final class Unsettled {
    private static final Duration SWEEP_EVERY = Duration.ofHours(1);

    /** A sweep reads ids. It costs little while the tables have no more rows than this, and that many for each new one. */
    private static final long FEW_ROWS = 100_000;

    private static final long OLD_ROWS_PER_NEW = 20;

    private final List<Table> tables = new ArrayList<>();
    private final Map<Dataset, Arrivals> arrivals = new EnumMap<>(Dataset.class);
    private final Map<String, Long> cursor = new TreeMap<>();
    private final Spans unswept;
    private boolean needsSweep;
    private boolean hasLostTrack;
    private long newRows;

    Unsettled(Landings landings, Bookmark last, RuleBook rules) {
        Instant completeSince = AuditTrail.completeSince(landings.catalog());
        unswept = last.unsweptTimes();
        Duration reach = rules.longestReach();
        List<Change> voids = read(List.of(landings.load(Voids.TABLE)), last);
        for (Dataset dataset : Scope.DATASETS) {
            List<Table> ofDataset = landings.loadAll(dataset);
            tables.addAll(ofDataset);
            List<Change> changes = new ArrayList<>(read(ofDataset, last));
            changes.addAll(voids);
            Spans times = new Spans();
            Instant receivedSince = TimeRange.ALL.end();
            for (Change change : changes) {
                if (!change.isRemoval()) {
                    unswept.add(change.first(), change.last());
                    newRows += change.rows();
                } else if (!change.last().isBefore(completeSince)) {
                    // The ids of removed rows are not known, so any row in reach may have rested on one.
                    unswept.add(change.first().minus(reach), change.last().plus(reach));
                    needsSweep = true;
                }
                // Updated rows are mostly settlement's own work, and wait for the sweep.
                if (change.isAppended()) {
                    times.add(change.first(), change.last());
                    receivedSince = Collections.min(List.of(receivedSince, change.receivedSince()));
                }
            }
            arrivals.put(dataset, new Arrivals(times, receivedSince));
        }
        (hasLostTrack ? Optional.of(Instant.EPOCH) : last.outdatedFrom(rules)).ifPresent(time -> {
            unswept.add(time, TimeRange.ALL.end());
            needsSweep = true;
        });
    }

    private List<Change> read(List<Table> some, Bookmark last) {
        Changes changes = new Changes(some, "event_timestamp", last.tables());
        cursor.putAll(changes.cursor());
        hasLostTrack |= changes.hasLostTrack();
        return changes.all();
    }

    boolean isSweepDue(Bookmark last, Instant now) {
        return needsSweep
                || !Instant.ofEpochSecond(last.sweptAt()).plus(SWEEP_EVERY).isAfter(now);
    }

    /** A sweep also judges all rows between the new ones again, so a round that comes often affords none of the old. */
    boolean isSweepCheap(boolean isScheduled) {
        long rows = tables.stream()
                .filter(table -> table.currentSnapshot() != null)
                .mapToLong(table ->
                        Long.parseLong(table.currentSnapshot().summary().getOrDefault("total-records", "0")))
                .sum();
        return rows <= FEW_ROWS + (isScheduled ? 1 : OLD_ROWS_PER_NEW) * newRows;
    }

    /** The rows that have landed since the last round. */
    Scope arrivals() {
        return new Scope(arrivals, Scope.Reach.NEAR);
    }

    /** The times at which anything has changed since the last sweep. */
    Spans unswept() {
        return unswept;
    }

    /** Whether rows were removed or settings changed, which any row may feel. */
    boolean needsSweep() {
        return needsSweep;
    }

    /** For those of the times at which there are rows, oldest first. */
    List<Scope> sweepsOf(Spans times, Scope.Reach reach) {
        Slices slices = new Slices();
        if (!times.isEmpty()) {
            for (Change file : new Changes(tables, "event_timestamp", Map.of()).all()) {
                times.within(file.first(), file.last().plusMillis(1))
                        .forEach((first, last) -> slices.add(first, last, file.rows()));
            }
        }
        return slices.all().stream().map(slice -> Scope.allRowsOf(slice, reach)).toList();
    }

    /** Where the tables stood. */
    Map<String, Long> cursor() {
        return cursor;
    }
}
