package io.bidlake.lake.settle;

import static io.bidlake.lake.settle.Correction.describe;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.lake.settle.Scope.Reach;
import io.bidlake.rules.RuleBook;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.Problems;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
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
    private boolean hasLookedFar;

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
                .sweepsOf(range == null ? unsettled.unswept() : range.spans(), Reach.HISTORY)
                .forEach(some -> times.addAll(some.times()));
        return new Round(lake, journal, rewrite, rules, accept, undone()).draft(Scope.allRowsOf(times, Reach.HISTORY));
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
            round.settle(unsettled.sweepsOf(range.spans(), Reach.HISTORY), left -> rewrite.bookmark());
            report.addAll(round.report());
        }
        if (rules.rates() == null && deployment.profile().find("job.rates").isPresent() && !report.isEmpty()) {
            report.add("The profile's job.rates is not on this machine, so no row got a new rate.");
        }
        return report;
    }

    private List<String> settleChanges(Round round, RuleBook rules, Sweep sweep) {
        Instant start = lake.now();
        Optional<Instant> landedUntil = landedUntil();
        Bookmark last = rewrite.bookmark();
        Landings landings = checkTables(deployment);
        Unsettled unsettled = new Unsettled(landings, last, rules);
        FarRepeats far = new FarRepeats(lake, landings);
        Bookmark next = last.movedTo(unsettled.cursor(), rules);
        boolean looksFar = sweep == Sweep.NOW
                || far.isDue()
                || unsettled.isSweepCheap(sweep == Sweep.NO_SOONER)
                || (sweep == Sweep.FOR_ORPHANS
                        && (unsettled.isSweepDue(last, start) || hasOrphans(unsettled.unswept(), rules)));
        if (looksFar || unsettled.isSweepDue(last, start)) {
            round.settle(
                    unsettled.sweepsOf(unsettled.unswept(), unsettled.needsSweep() ? Reach.HISTORY : Reach.JOIN_WINDOW),
                    left -> next.withUnswept(left, left.isEmpty() ? start.getEpochSecond() : 0));
        } else {
            round.settle(
                    List.of(unsettled.arrivals()),
                    left -> next.withUnswept(unsettled.unswept(), left.isEmpty() ? last.sweptAt() : 0));
        }
        // Afterwards, so that its failure holds up nothing else.
        if (looksFar) {
            List<Scope> repeats = unsettled.sweepsOf(far.find(rules.policy().joinWindow()), Reach.HISTORY);
            Bookmark swept = rewrite.bookmark();
            if (!repeats.isEmpty()) {
                round.settle(
                        repeats,
                        left -> swept.withUnswept(
                                swept.unsweptTimes().addAll(left), left.isEmpty() ? swept.sweptAt() : 0));
            }
            far.note(!round.waits());
            hasLookedFar = true;
        }
        List<String> report = round.report();
        landedUntil.ifPresent(time -> rewrite.save(rewrite.bookmark().settledUntil(time)));
        if (undone().isPresent()) {
            lake.note(UNDONE, "");
        }
        return report;
    }

    /** Until it has looked for the new ids among all facts, retention could take the first of two. */
    public boolean hasLookedFar() {
        return hasLookedFar;
    }

    private boolean hasOrphans(Spans times, RuleBook rules) {
        Duration window = rules.policy().joinWindow();
        return !lake.sql()
                .query(Query.file("settle/orphans")
                        .with(
                                "in_spans",
                                times.widened(window, rules.longestReach()).condition())
                        .with("has_longer_windows", rules.longestAttribution().compareTo(rules.attributionReach()) > 0))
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

    /** The first day in UTC whose facts are unsettled, or may be parents of some that are. Its own corrections do not count. */
    public static Optional<Instant> unsettledFrom(LockedLake lake) {
        Bookmark last = Bookmark.read(lake.topics());
        RuleBook rules = BillingSetup.of(lake.deployment().profile());
        Unsettled unsettled = new Unsettled(Landings.stored(lake.catalog()), last, rules);
        Spans times = unsettled.needsSweep()
                ? unsettled.unswept()
                : last.unsweptTimes().addAll(unsettled.arrivals().times());
        return unsettled.sweepsOf(times, Reach.JOIN_WINDOW).stream()
                .findFirst()
                .map(first -> first.times().start().minus(rules.longestReach()).truncatedTo(ChronoUnit.DAYS));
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
        // A void that stayed would only be applied again.
        long decisions = lake.sql()
                .execute(Query.file("settle/undo-voids").with("plan", plan).with("note", "Undo of " + change));
        // The tracking events of an impression follow its void.
        boolean wouldReturn = decisions
                < corrections.stream()
                        .filter(some -> decisions == 0 || some.table() != Dataset.TRACKING_EVENTS)
                        .mapToLong(Correction::rows)
                        .sum();
        if (wouldReturn) {
            lake.note(UNDONE, change.toString());
        }
        // Only a sweep looks at updated rows.
        rewrite.save(rewrite.bookmark().withUnswept(rewrite.bookmark().unsweptTimes(), 0));
        rewrite.apply(plan, corrections, rewrite.bookmark());
        List<String> report = new ArrayList<>(describe("Restored ", corrections));
        if (wouldReturn) {
            report.add(
                    "Settlement now corrects nothing until you have mended the cause and run ./bidlake settle, with --accept if it asks.");
        }
        return report;
    }

    /** Settles, has a person's decision recorded, and settles that. So a refusal comes before the record. */
    public List<String> decide(Function<Sql, String> record, boolean accept) {
        List<String> report = new ArrayList<>();
        String done = "Nothing was recorded.";
        try {
            report.addAll(run(null, false, accept));
            String recorded = record.apply(lake.sql());
            report.add(recorded);
            done = recorded + " The next settlement applies that.";
            report.addAll(settle(null, Sweep.NO_SOONER, accept));
            return report;
        } catch (Failure e) {
            report.removeIf(done::startsWith);
            report.addAll(List.of(Problems.describe(e), done));
            throw new Failure(String.join("\n", report), e);
        }
    }
}
