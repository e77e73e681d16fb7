package io.bidlake.lake.maintain;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.DeletedDays;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.maintain.Retention.Tier;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.Numerals;
import io.bidlake.services.Problems;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.iceberg.OverwriteFiles;
import org.apache.iceberg.Table;
import org.apache.iceberg.Transaction;
import org.apache.iceberg.UpdateProperties;
import org.apache.iceberg.exceptions.CommitFailedException;
import org.apache.iceberg.exceptions.ValidationException;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.jspecify.annotations.Nullable;

/** Which facts that are past their age may go, and the deletion of those that bill. */
final class OldFacts {
    static final Notes.Key<Boolean> UNBILLED_MAY_GO = new Notes.Key<>("bidlake.unbilled-may-go", Boolean.class);

    private final LockedLake lake;
    private final Notes notes;
    private final SparedFacts books;
    private final Map<String, Table> examined = new HashMap<>();
    private final Map<String, Long> examinedSnapshots = new HashMap<>();
    /** The days that have only held events, which wait for a person. */
    private final Map<Dataset, Spans> heldDays = new EnumMap<>(Dataset.class);

    private final DeletedDays deleted;
    private Instant cutoff;
    private @Nullable String hold;

    OldFacts(LockedLake lake, Landings landings, Retention retention, SparedFacts books, boolean keepsHeld) {
        this.lake = lake;
        this.books = books;
        this.notes = landings.notes();
        this.deleted = new DeletedDays(landings);
        this.cutoff = retention.cutoff(Tier.FACTS);
        boolean isEnforced = retention.enforces(Tier.FACTS);
        try {
            if (isEnforced) {
                FactTable.NOTICES.forEach(
                        fact -> landings.tables(fact.dataset()).forEach(name -> examine(name, landings.load(name))));
                Settlement.unsettledFrom(lake).ifPresent(day -> holdFrom(day, "Some of them are not settled yet."));
                BillingSetup.of(lake.deployment().profile())
                        .terms()
                        .longestWindow()
                        .ifPresent(window -> holdFrom(
                                retention.now().minus(window).truncatedTo(ChronoUnit.DAYS),
                                "An attribution window in the terms reaches back to them."));
                if (keepsHeld && !deleted.isEmpty()) {
                    FactTable.NOTICES.forEach(fact -> findHeld(fact.dataset()));
                }
            }
            books.hold(cutoff, isEnforced, this::holdFrom);
        } catch (Failure e) {
            holdFrom(Instant.EPOCH, Problems.describe(e));
        }
    }

    private void examine(String name, Table table) {
        examined.put(name, table);
        Optional.ofNullable(table.currentSnapshot())
                .ifPresent(snapshot -> examinedSnapshots.put(name, snapshot.snapshotId()));
    }

    private void findHeld(Dataset dataset) {
        lake.sql()
                .forEachRow(
                        Query.file("retention/held-days")
                                .with("view", Query.table(dataset.view()))
                                .with("cutoff", cutoff),
                        row -> {
                            Instant day = Sql.time(row.get(0));
                            heldDays.computeIfAbsent(dataset, unused -> new Spans())
                                    .addDay(day);
                            // The books take all before the cutoff for deleted, so only held events may stay behind.
                            if (!Boolean.TRUE.equals(row.get(1))) {
                                holdFrom(day, "That day has both held events and others.");
                            }
                        });
        if (heldDays.getOrDefault(dataset, new Spans()).isFull()) {
            holdFrom(requireNonNull(heldDays.get(dataset)).start(), "Many days have held events.");
        }
    }

    private void holdFrom(Instant time, String reason) {
        if (time.isBefore(cutoff)) {
            cutoff = time;
            hold = "Retention spares the facts from " + time + " on. " + reason;
        }
    }

    /** The midnight in UTC before which facts may go. */
    Instant cutoff() {
        return cutoff;
    }

    /** The days before that which stay. A table that bills nothing keeps them for all that do. */
    Spans sparedDays(@Nullable Dataset dataset) {
        Spans days = new Spans();
        heldDays.forEach((billed, its) -> {
            if (billed == dataset || FactTable.NOTICES.stream().noneMatch(fact -> fact.dataset() == dataset)) {
                days.addAll(its);
            }
        });
        return days;
    }

    /** Why more stays than their age asks for. */
    List<String> remarks() {
        List<String> remarks = new ArrayList<>(Stream.ofNullable(hold).toList());
        if (!heldDays.isEmpty()) {
            remarks.add(
                    "Retention spares the held events. ./bidlake release bills them, and --accept=held deletes them.");
        }
        return remarks;
    }

    /** Once there are statements, only what they have can go. A user whose earlier release has deleted facts is not asked. */
    Optional<String> unbilled() {
        if (books.hasStatements()
                || notes.get(UNBILLED_MAY_GO).isPresent()
                || deleted.of(Dataset.IMPRESSIONS).contains(Instant.EPOCH)) {
            return Optional.empty();
        }
        long events = FactTable.NOTICES.stream()
                .mapToLong(fact -> lake.sql()
                        .number(Query.of(
                                        "SELECT count(*) FROM :view WHERE event_timestamp < :cutoff AND unbillable_reason IS NULL")
                                .with("view", Query.table(fact.dataset().view()))
                                .with("cutoff", cutoff)))
                .sum();
        return events == 0
                ? Optional.empty()
                : Optional.of("it would delete " + Numerals.events(events)
                        + " that no statement has, and that could then never be billed");
    }

    boolean bills(String table) {
        return examined.containsKey(table);
    }

    /**
     * Through Iceberg, since Trino could neither see a newer old event, nor set the marks in the same commit. False if
     * an old event has come since the facts were examined, so that nothing was deleted.
     */
    boolean delete(String name, Dataset dataset, Runnable log) {
        Table table = requireNonNull(examined.get(name));
        Spans spared = sparedDays(dataset);
        Spans gone = deleted.of(dataset);
        if (!table.properties().containsKey(DeletedDays.PROPERTY)) {
            // Without it, the log would count as the deletion itself.
            table.updateProperties()
                    .set(DeletedDays.PROPERTY, DeletedDays.asProperty(gone))
                    .commit();
        }
        log.run();
        Spans days = new Spans().addAll(gone);
        new Changes(List.of(table), "event_timestamp", Map.of())
                .newTimes()
                .within(Instant.EPOCH, cutoff)
                .days()
                .forEach(day -> days.addDay(Instant.EPOCH.plus(Duration.ofDays(day))));
        List<Expression> conditions =
                new ArrayList<>(List.of(Expressions.lessThan("event_timestamp", cutoff.toString())));
        spared.forEach((start, end) -> conditions.add(Expressions.or(
                Expressions.lessThan("event_timestamp", start.toString()),
                Expressions.greaterThanOrEqual(
                        "event_timestamp", end.plusMillis(1).toString()))));
        Expression old = conditions.stream().reduce(Expressions::and).orElseThrow();
        try {
            Transaction both = table.newTransaction();
            OverwriteFiles deletion = both.newOverwrite()
                    .overwriteByRowFilter(old)
                    .conflictDetectionFilter(old)
                    .validateNoConflictingData();
            Optional.ofNullable(examinedSnapshots.get(name)).ifPresent(deletion::validateFromSnapshot);
            deletion.commit();
            UpdateProperties marks = both.updateProperties().set(DeletedDays.PROPERTY, DeletedDays.asProperty(days));
            books.marks(table, cutoff).forEach(marks::set);
            marks.commit();
            lake.checkHeld();
            both.commitTransaction();
            gone.addAll(days);
            return true;
        } catch (ValidationException | CommitFailedException e) {
            return false;
        }
    }
}
