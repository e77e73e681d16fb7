package io.bidlake.books;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.maintain.SparedFacts;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.OverwriteFiles;
import org.apache.iceberg.Table;
import org.apache.iceberg.Transaction;
import org.apache.iceberg.UpdateProperties;
import org.apache.iceberg.exceptions.CommitFailedException;
import org.apache.iceberg.exceptions.ValidationException;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.jspecify.annotations.Nullable;

/** Once a month is closed, retention may take only those facts that are in the books as they stand. */
public final class BookedFacts implements SparedFacts {
    private final LockedLake lake;
    private final List<Period> closed;
    private final Map<String, Table> tables = new HashMap<>();
    private final Map<String, Long> examinedSnapshots = new HashMap<>();
    private Instant cutoff;
    private @Nullable String hold;

    /** What awaits an adjustment is looked for only if facts are really to be deleted.  */
    public BookedFacts(LockedLake lake, Instant byAge, boolean isEnforced) {
        this.lake = lake;
        Landings landings = Landings.stored(lake.catalog());
        Ledger ledger = new Ledger(lake.catalog(), lake.sql());
        closed = ledger.closed();
        cutoff = byAge;
        ledger.last()
                .ifPresent(last -> holdFrom(
                        last.end().truncatedTo(ChronoUnit.DAYS), last.month().plusMonths(1) + " is not closed."));
        if (!closed.isEmpty() && isEnforced) {
            for (FactTable fact : FactTable.NOTICES) {
                for (String name : landings.tables(fact.dataset())) {
                    Table table = landings.load(name);
                    tables.put(name, table);
                    Optional.ofNullable(table.currentSnapshot())
                            .ifPresent(snapshot -> examinedSnapshots.put(name, snapshot.snapshotId()));
                }
            }
            holdAdjustments(ledger);
        }
    }

    private void holdAdjustments(Ledger ledger) {
        try {
            Settlement.unsettledFrom(lake.deployment()).ifPresent(day -> holdFrom(day, "That day is not settled yet."));
            Query unbooked =
                    new Valuation(lake.deployment().profile(), lake.sql(), closed, cutoff).unbooked(ledger.entries());
            if (lake.sql()
                            .query(Query.of(
                                            "SELECT to_iso8601(min(day)) FROM (:unbooked) WHERE unbillable_reason IS NULL")
                                    .with("unbooked", unbooked))
                            .get(0)
                            .get(0)
                    instanceof String day) {
                holdFrom(
                        LocalDate.parse(day).atStartOfDay(ZoneOffset.UTC).toInstant(),
                        "That day awaits an adjustment, which the next close makes.");
            }
        } catch (Failure e) {
            holdFrom(Instant.EPOCH, Problems.describe(e));
        }
    }

    private void holdFrom(Instant time, String reason) {
        if (time.isBefore(cutoff)) {
            cutoff = time;
            hold = "Retention spares the facts from " + time + " on. " + reason;
        }
    }

    @Override
    public Instant cutoff() {
        return cutoff;
    }

    @Override
    public Optional<String> hold() {
        return Optional.ofNullable(hold);
    }

    @Override
    public boolean guards(String table) {
        return tables.containsKey(table);
    }

    /** Through Iceberg, since Trino could neither see a newer old event, nor mark the expired entries in the same commit. */
    @Override
    public boolean delete(String name) {
        Table table = requireNonNull(tables.get(name));
        Expression old = Expressions.lessThan("event_timestamp", ChronoUnit.MICROS.between(Instant.EPOCH, cutoff));
        String date = LocalDate.ofInstant(cutoff, ZoneOffset.UTC).toString();
        try {
            Transaction both = table.newTransaction();
            OverwriteFiles deletion = both.newOverwrite()
                    .overwriteByRowFilter(old)
                    .conflictDetectionFilter(old)
                    .validateNoConflictingData();
            Optional.ofNullable(examinedSnapshots.get(name)).ifPresent(deletion::validateFromSnapshot);
            deletion.commit();
            UpdateProperties marks = both.updateProperties();
            closed.stream()
                    .map(period -> Ledger.EXPIRED_BEFORE + period.month())
                    .filter(key -> table.properties().getOrDefault(key, "").compareTo(date) < 0)
                    .forEach(key -> marks.set(key, date));
            marks.commit();
            lake.checkHeld();
            both.commitTransaction();
            return true;
        } catch (ValidationException | CommitFailedException e) {
            return false;
        }
    }
}
