package io.bidlake.lake.maintain;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.TimeTravel;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.services.Failure;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.iceberg.Table;
import org.apache.iceberg.util.SnapshotUtil;

/** Takes back a settlement or a reconciliation, by its entries in the audit trail. */
public record Undo(LockedLake lake) {
    /** It is known by the time of its entries. */
    public record Change(Instant time, String kind, long entries, boolean isUndone, Spans settledDays) {}

    public static List<Change> changes(Sql sql, TimeRange times) {
        return sql.query(Query.file("audit/changes").with("in_times", times.condition("logged_at"))).stream()
                .map(row -> {
                    Spans days = new Spans();
                    if (row.get(4) instanceof List<?> starts) {
                        starts.forEach(start -> days.addDay(Sql.time(start)));
                    }
                    return new Change(
                            Sql.time(row.get(0)),
                            String.valueOf(row.get(1)),
                            (Long) requireNonNull(row.get(2)),
                            Boolean.TRUE.equals(row.get(3)),
                            days);
                })
                .toList();
    }

    public List<String> run(Instant time) {
        Settlement settlement = new Settlement(lake);
        settlement.finishInterrupted();
        Change change = changes(lake.sql(), new TimeRange(time, time.plusMillis(1))).stream()
                .findFirst()
                .orElseThrow(
                        () -> new Failure("The audit trail has no change of " + time + "; ./bidlake undo lists them."));
        if (change.isUndone()) {
            return List.of("That is undone already.");
        }
        if (change.settledDays().days().findAny().isPresent()) {
            List<String> report = settlement.undo(time, change.settledDays());
            if (report.isEmpty()) {
                throw new Failure("No row still has what that settlement gave it. Undo the later changes first.");
            }
            noteUndone(change);
            return report;
        }
        Landings landings = Landings.stored(lake.catalog());
        Instant since = AuditTrail.completeSince(lake.catalog());
        long rows = restoreRows(time, landings, since);
        // Rows can be restored twice, and deltas cannot. If they are left out, verify tells.
        noteUndone(change);
        return List.of("Restored " + rows + " rows, and took "
                + Reconciliation.addDeltas(lake, landings, time, -1, since) + " deltas out of the metrics.");
    }

    private void noteUndone(Change change) {
        AuditTrail.logPeriod(lake.sql(), lake.now(), Action.UNDONE, null, change.time(), change.kind());
    }

    private long restoreRows(Instant change, Landings landings, Instant since) {
        List<Query> statements = new ArrayList<>();
        String tag = TimeTravel.tagBefore(change);
        Set<Object> emptied = new HashSet<>();
        lake.sql()
                .forEachRow(
                        Query.of(
                                        "SELECT DISTINCT table_name FROM db.audit_trail WHERE action IN ('REMOVED_COPY', 'REMOVED_DUPLICATE') AND logged_at >= :change AND logged_at < :next")
                                .with("change", change)
                                .with("next", change.plusMillis(1)),
                        row -> emptied.add(row.get(0)));
        for (FactTable fact : FactTable.ALL) {
            if (emptied.contains(fact.dataset().table())) {
                List<String> tagged = landings.tables(fact.dataset()).stream()
                        .filter(name -> landings.load(name).refs().containsKey(tag))
                        .toList();
                if (tagged.isEmpty()) {
                    throw new Failure("Nothing was undone: " + fact.dataset().table() + " has no tag " + tag
                            + ", by which its rows would be restored. It has aged, or erase has dropped it.");
                }
                tagged.forEach(name -> statements.add(Query.file("reconcile/restore")
                        .with("table", Query.table(name))
                        .with("table_name", fact.dataset().table())
                        .with("columns", columnsOf(landings.load(name), tag))
                        .with("tag", tag)
                        .with("change", change)
                        .with("since", since)));
            }
        }
        return statements.stream().mapToLong(lake.sql()::execute).sum();
    }

    private static List<Query> columnsOf(Table table, String tag) {
        return SnapshotUtil.schemaFor(table, tag).columns().stream()
                .filter(column -> table.schema().findField(column.name()) != null)
                .map(column -> Query.name(column.name()))
                .toList();
    }
}
