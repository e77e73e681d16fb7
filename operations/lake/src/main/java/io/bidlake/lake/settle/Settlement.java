package io.bidlake.lake.settle;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.SpendLimit;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.Topics;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.TableIdentifier;
import org.jspecify.annotations.Nullable;

/** Joins, attributes, prices and judges events again from the tables, and corrects the rows and the metrics. */
public final class Settlement {
    public static final String JOURNAL = Journal.TABLE;

    /** The change that was undone. Settlement would only make it again, so it waits for a person. */
    private static final Notes.Key<String> UNDONE = new Notes.Key<>("bidlake.undone", String.class);

    private final Deployment deployment;

    private final Sql sql;
    private final LockedLake lake;

    public Settlement(LockedLake lake) {
        this.lake = lake;
        this.deployment = lake.deployment();
        this.sql = lake.sql();
        Notes.auditTrail(deployment.catalog());
        Landings.refreshed(deployment);
        Map.of(Journal.TABLE, "settle/create-journal", Voids.TABLE, "settle/create-voids")
                .forEach((table, file) -> {
                    if (!deployment.catalog().tableExists(TableIdentifier.parse(table))) {
                        sql.execute(Query.file(file));
                    }
                });
    }

    /** Its own tables. */
    public static List<String> tables() {
        return List.of(Journal.TABLE, Voids.TABLE);
    }

    /** Finishes a settlement that was interrupted, as must be done before anything else changes its rows. */
    public List<String> finishInterrupted() {
        try (Journal journal = new Journal(lake)) {
            return describe("Corrected ", journal.finishPending());
        }
    }

    /** Takes those times, or without any whatever has changed since it last did so. */
    public List<String> run(@Nullable TimeRange range, boolean dryRun, boolean accept) {
        lake.status("Looking for what is unsettled");
        BillingSetup setup = BillingSetup.of(deployment.profile());
        Landings landings = checkTables();
        try (Journal journal = new Journal(lake);
                Topics topics = new Topics(deployment)) {
            if (dryRun && journal.bookmark().pending() != null) {
                return List.of("Would first finish a settlement that was interrupted.");
            }
            List<String> report = new ArrayList<>(describe("Corrected ", journal.finishPending()));
            boolean isRoutine = range == null;
            CatchUp catchUp = new CatchUp(deployment, topics, Duration.ZERO, lake::status);
            // A dead letter counts as read, and may still land.
            Optional<Instant> landedUntil =
                    catchUp.landedUntil().filter(unused -> catchUp.deadLetters().isEmpty());
            Bookmark last = journal.bookmark();
            Unsettled unsettled = isRoutine ? since(last, setup, landings) : new Unsettled(landings, null, range);
            Planner planner = new Planner(sql, setup, AuditTrail.completeSince(deployment.catalog()), lake::status);
            report.addAll(
                    dryRun
                            ? draft(unsettled.slices().all(), planner, setup, journal)
                            : settle(unsettled.slices().all(), planner, setup, journal, accept));
            if (isRoutine && !dryRun) {
                journal.commit(last.after(unsettled.sequenceNumbers(), setup, landedUntil), List.of());
                if (undone().isPresent()) {
                    lake.note(UNDONE, "");
                }
            }
            if (setup.rates() == null && !report.isEmpty()) {
                report.add("The profile has no job.rates on this machine, so no row got a new rate.");
            }
            return report;
        }
    }

    private static Unsettled since(Bookmark last, BillingSetup setup, Landings landings) {
        return new Unsettled(
                landings,
                last.tables(),
                last.outdatedFrom(setup).map(TimeRange::from).orElse(null));
    }

    /** The first day in UTC that has changed since the last settlement. */
    public static Optional<Instant> unsettledFrom(Deployment deployment) {
        try (Topics topics = new Topics(deployment)) {
            return since(
                            Bookmark.read(topics),
                            BillingSetup.of(deployment.profile()),
                            Landings.stored(deployment.catalog()))
                    .slices()
                    .firstDay();
        }
    }

    private Landings checkTables() {
        Landings landings = Landings.refreshed(deployment);
        Damage damage = new Damage(landings);
        damage.refuse("Nothing was settled.", Use.SETTLEMENT);
        damage.forEachMissingColumn(Use.SETTLEMENT, (table, column) -> {
            throw new Failure(table + " has no column " + column.name()
                    + "; run ./bidlake apply, or ./bidlake repair if an edited connector made the table.");
        });
        return landings;
    }

    private List<String> draft(List<Spans> slices, Planner planner, BillingSetup setup, Journal journal) {
        String plan = Journal.newPlan();
        slices.forEach(slice -> planner.plan(plan, slice));
        List<Correction> corrections = Correction.of(sql, plan);
        journal.finishPending();
        List<String> report = new ArrayList<>(describe("Would correct ", corrections));
        objection(corrections, setup).ifPresent(report::add);
        return report;
    }

    private List<String> settle(
            List<Spans> slices, Planner planner, BillingSetup setup, Journal journal, boolean accept) {
        List<Correction> made = new ArrayList<>();
        List<String> changes = new ArrayList<>();
        for (Spans slice : slices) {
            String plan = Journal.newPlan();
            if (planner.plan(plan, slice) == 0) {
                continue;
            }
            List<Correction> corrections = Correction.of(sql, plan);
            // An edit may have come while the plan was made.
            checkTables();
            Optional<String> objection = accept ? Optional.empty() : objection(corrections, setup);
            if (objection.isPresent()) {
                journal.finishPending();
                throw new Failure("Would correct " + String.join(" ", describe("", corrections)) + " " + objection.get()
                        + describe("\nAlready corrected ", made).stream().collect(Collectors.joining()));
            }
            lake.status("Correcting the rows and the metrics");
            journal.apply(plan, corrections);
            made.addAll(corrections);
            if (corrections.stream().anyMatch(Correction::changesMoney)) {
                changes.add(AuditTrail.howToUndo(Journal.timeOf(plan)));
            }
        }
        return Stream.concat(describe("Corrected ", made).stream(), changes.stream())
                .toList();
    }

    private Optional<String> objection(List<Correction> corrections, BillingSetup setup) {
        return undone().filter(unused -> !corrections.isEmpty())
                .map(change -> "That needs ./bidlake settle --accept, as the change " + change + " was undone.")
                .or(() -> new SpendLimit(sql, setup.policy()).excess(Correction.sizes(corrections)));
    }

    /** The change that settlement would make again, if one was undone. */
    public Optional<String> undone() {
        return new Notes(deployment.catalog()).get(UNDONE).filter(change -> !change.isEmpty());
    }

    /** Gives rows back what the settlement of that time took from them, where nothing has changed them since. */
    public List<String> undo(Instant change, Spans times) {
        try (Journal journal = new Journal(lake)) {
            String plan = Journal.newPlan();
            for (FactTable fact : FactTable.NOTICES) {
                sql.execute(Query.file("settle/undo")
                        .with("plan", plan)
                        .with("change", change)
                        .with("table", Query.table(fact.dataset().view()))
                        .with("table_name", fact.dataset().table())
                        .with("facts", Columns.facts(fact.dataset()))
                        .with("in_spans", times.condition()));
            }
            List<Correction> corrections = Correction.of(sql, plan);
            if (corrections.isEmpty()) {
                return List.of();
            }
            lake.note(UNDONE, change.toString());
            journal.apply(plan, corrections);
            return Stream.concat(
                            describe("Restored ", corrections).stream(),
                            Stream.of(
                                    "Settlement now corrects nothing until you have mended the cause and run ./bidlake settle, with --accept if it asks."))
                    .toList();
        }
    }

    /** Records the voids, and settles. */
    public List<String> apply(Voids voids, boolean accept) {
        checkTables();
        List<String> report = new ArrayList<>(List.of(voids.record(sql)));
        report.addAll(run(null, false, accept));
        return report;
    }

    private static List<String> describe(String verb, List<Correction> corrections) {
        Map<Dataset, Correction> byTable = new EnumMap<>(Dataset.class);
        corrections.forEach(correction -> byTable.merge(correction.table(), correction, Correction::plus));
        return byTable.values().stream().map(correction -> verb + correction).toList();
    }
}
