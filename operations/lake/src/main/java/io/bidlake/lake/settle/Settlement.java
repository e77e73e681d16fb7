package io.bidlake.lake.settle;

import static io.bidlake.lake.settle.Correction.describe;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.rules.RuleBook;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.Topics;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.TableIdentifier;
import org.jspecify.annotations.Nullable;

/** Joins, attributes, prices and judges events again from the tables, and corrects the rows and the metrics. */
public final class Settlement {
    public static final String JOURNAL = Journal.TABLE;

    /** The change that was undone. Settlement would only make it again, so it waits for a person. */
    private static final Notes.Key<String> UNDONE = new Notes.Key<>("bidlake.undone", String.class);

    /** When a run sweeps, beside when a sweep is due. */
    private enum Sweep {
        NO_SOONER,
        FOR_ORPHANS,
        NOW
    }

    private final LockedLake lake;
    private final Deployment deployment;
    private final Journal journal;
    private final Rewrite rewrite;

    public Settlement(LockedLake lake) {
        this.lake = lake;
        this.deployment = lake.deployment();
        Notes.auditTrail(deployment.catalog());
        Map.of(Journal.TABLE, "settle/create-journal", Voids.TABLE, "settle/create-voids")
                .forEach((table, file) -> {
                    if (!deployment.catalog().tableExists(TableIdentifier.parse(table))) {
                        lake.sql().execute(Query.file(file));
                    }
                });
        Landings.refreshed(deployment);
        this.journal = new Journal(lake);
        this.rewrite = new Rewrite(lake, journal);
    }

    /** Its own tables. */
    public static List<String> tables() {
        return List.of(Journal.TABLE, Voids.TABLE);
    }

    /** Finishes a settlement that was interrupted, as must be done before anything else changes its rows. */
    public List<String> finishInterrupted() {
        return describe("Corrected ", rewrite.finishPending());
    }

    /** As a person asks for it: takes those times, or without any whatever has changed. */
    public List<String> run(@Nullable TimeRange range, boolean dryRun, boolean accept) {
        if (!dryRun) {
            return settle(range, Sweep.FOR_ORPHANS, accept);
        } else if (rewrite.bookmark().pending() != null) {
            return List.of("Would first finish a settlement that was interrupted.");
        }
        RuleBook rules = BillingSetup.of(deployment.profile());
        Unsettled unsettled = new Unsettled(checkTables(deployment), rewrite.bookmark(), rules);
        Spans times = new Spans();
        unsettled
                .sweepsOf(range == null ? unsettled.unswept() : range.spans())
                .forEach(some -> times.addAll(some.times()));
        return new Round(lake, journal, rewrite, rules, accept, undone()).draft(Scope.allRowsOf(times, true));
    }

    /** At the cost of what has landed since the last time, unless a sweep is due. */
    public List<String> runScheduled(boolean accept) {
        return settle(null, Sweep.NO_SOONER, accept);
    }

    /** Leaves nothing for later. */
    public List<String> sweep(boolean accept) {
        return settle(null, Sweep.NOW, accept);
    }

    private List<String> settle(@Nullable TimeRange range, Sweep sweep, boolean accept) {
        lake.status("Looking for what is unsettled");
        RuleBook rules = BillingSetup.of(deployment.profile());
        List<String> report = new ArrayList<>(finishInterrupted());
        Round round = new Round(lake, journal, rewrite, rules, accept, undone());
        if (range == null) {
            report.addAll(settleChanges(round, rules, sweep));
        } else {
            Unsettled unsettled = new Unsettled(checkTables(deployment), rewrite.bookmark(), rules);
            round.settle(unsettled.sweepsOf(range.spans()), left -> rewrite.bookmark());
            report.addAll(round.report());
        }
        if (rules.rates() == null && !report.isEmpty()) {
            report.add("The profile has no job.rates on this machine, so no row got a new rate.");
        }
        return report;
    }

    private List<String> settleChanges(Round round, RuleBook rules, Sweep sweep) {
        Instant start = lake.now();
        Optional<Instant> landedUntil = landedUntil();
        Bookmark last = rewrite.bookmark();
        Unsettled unsettled = new Unsettled(checkTables(deployment), last, rules);
        Bookmark next = last.movedTo(unsettled.cursor(), rules);
        if (sweep == Sweep.NOW
                || unsettled.isSweepDue(last, start)
                || (sweep == Sweep.FOR_ORPHANS && hasOrphans(unsettled.unswept(), rules))) {
            round.settle(
                    unsettled.sweepsOf(unsettled.unswept()),
                    left -> next.withUnswept(left, left.isEmpty() ? start.getEpochSecond() : 0));
        } else {
            round.settle(
                    List.of(unsettled.arrivals()),
                    left -> next.withUnswept(unsettled.unswept(), left.isEmpty() ? last.sweptAt() : 0));
        }
        List<String> report = round.report();
        landedUntil.ifPresent(time -> rewrite.save(rewrite.bookmark().settledUntil(time)));
        if (undone().isPresent()) {
            lake.note(UNDONE, "");
        }
        return report;
    }

    private boolean hasOrphans(Spans times, RuleBook rules) {
        Duration window = rules.policy().joinWindow();
        return !lake.sql()
                .query(Query.file("settle/orphans")
                        .with("in_spans", times.widened(window, window).condition()))
                .isEmpty();
    }

    /** Leaves what has changed to the next sweep, so that the snapshots that tell of it may go. */
    public void noteChanges() {
        RuleBook rules = BillingSetup.of(deployment.profile());
        Unsettled unsettled = new Unsettled(Landings.stored(lake.catalog()), rewrite.bookmark(), rules);
        rewrite.save(rewrite.bookmark().movedTo(unsettled.cursor(), rules).withUnswept(unsettled.unswept(), 0));
    }

    private Optional<Instant> landedUntil() {
        CatchUp catchUp = lake.catchUp(Duration.ZERO);
        // A dead letter counts as read, and may still land.
        return catchUp.landedUntil().filter(unused -> catchUp.deadLetters().isEmpty());
    }

    /** The first day in UTC that has changed since the last sweep. */
    public static Optional<Instant> unsettledFrom(Deployment deployment) {
        try (Topics topics = new Topics(deployment)) {
            Unsettled unsettled = new Unsettled(
                    Landings.stored(deployment.catalog()),
                    Bookmark.read(topics),
                    BillingSetup.of(deployment.profile()));
            return unsettled.sweepsOf(unsettled.unswept()).stream()
                    .findFirst()
                    .map(first -> first.times().start().truncatedTo(ChronoUnit.DAYS));
        }
    }

    static Landings checkTables(Deployment deployment) {
        Landings landings = Landings.refreshed(deployment);
        Damage damage = new Damage(landings);
        damage.refuse("Nothing was settled.", Use.SETTLEMENT);
        damage.forEachMissingColumn(Use.SETTLEMENT, (table, column) -> {
            throw new Failure(table + " has no column " + column.name()
                    + "; run ./bidlake apply, or ./bidlake repair if an edited connector made the table.");
        });
        return landings;
    }

    /** The change that settlement would make again, if one was undone. */
    public Optional<String> undone() {
        return new Notes(deployment.catalog()).get(UNDONE).filter(change -> !change.isEmpty());
    }

    /** Gives rows back what the settlement of that time took from them, where nothing has changed them since. */
    public List<String> undo(Instant change, Spans times) {
        String plan = journal.newPlan();
        for (FactTable fact : FactTable.NOTICES) {
            lake.sql()
                    .execute(Query.file("settle/undo")
                            .with("plan", plan)
                            .with("change", change)
                            .with("table", Query.table(fact.dataset().view()))
                            .with("table_name", fact.dataset().table())
                            .with("facts", new Columns(fact.dataset()).storedFacts())
                            .with("in_spans", times.condition()));
        }
        List<Correction> corrections = Correction.of(journal, plan, any -> true);
        if (corrections.isEmpty()) {
            return List.of();
        }
        lake.note(UNDONE, change.toString());
        // Only a sweep looks at updated rows.
        rewrite.save(rewrite.bookmark().withUnswept(rewrite.bookmark().unsweptTimes(), 0));
        rewrite.apply(plan, corrections, rewrite.bookmark());
        return Stream.concat(
                        describe("Restored ", corrections).stream(),
                        Stream.of(
                                "Settlement now corrects nothing until you have mended the cause and run ./bidlake settle, with --accept if it asks."))
                .toList();
    }

    /** Records the voids, and settles. */
    public List<String> apply(Voids voids, boolean accept) {
        checkTables(deployment);
        List<String> report = new ArrayList<>(List.of(voids.record(lake.sql())));
        report.addAll(run(null, false, accept));
        return report;
    }
}
