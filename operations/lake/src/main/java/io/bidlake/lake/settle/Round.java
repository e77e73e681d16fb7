package io.bidlake.lake.settle;

import static io.bidlake.lake.settle.Correction.describe;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.DeletedDays;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.SpendLimit;
import io.bidlake.rules.Restrictions;
import io.bidlake.rules.Review.Change;
import io.bidlake.rules.RuleBook;
import io.bidlake.services.Failure;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One run's plans. It applies each but for the days that must wait for a person, and stores its progress with it. */
final class Round {
    private final LockedLake lake;
    private final Journal journal;
    private final Rewrite rewrite;
    private final RuleBook rules;
    private final boolean accept;
    private final Optional<String> undone;
    private final DeletedDays deleted;

    private final List<Correction> made = new ArrayList<>();
    private final List<String> waysToUndo = new ArrayList<>();
    private final List<String> objections = new ArrayList<>();

    /** Why some days of a plan wait for a person. */
    private record Objection(String reason, Predicate<Instant> days) {}

    Round(LockedLake lake, Journal journal, Rewrite rewrite, RuleBook rules, boolean accept, Optional<String> undone) {
        this.lake = lake;
        this.journal = journal;
        this.rewrite = rewrite;
        this.rules = rules;
        this.accept = accept;
        this.undone = undone;
        this.deleted = new DeletedDays(Landings.stored(lake.catalog()));
    }

    List<String> draft(Scope scope) {
        Planner.Plan plan = new Planner(lake, journal, rules, scope, deleted).plan();
        journal.clear();
        return Stream.concat(
                        describe("Would correct ", plan.corrections()).stream(),
                        objectionTo(plan).map(Objection::reason).stream())
                .toList();
    }

    /** The function gives the bookmark for when only some times are left to do. */
    void settle(List<Scope> scopes, Function<Spans, Bookmark> progress) {
        Deque<Scope> toDo = new ArrayDeque<>(scopes);
        Spans waiting = new Spans();
        if (toDo.isEmpty()) {
            rewrite.save(progress.apply(waiting));
        }
        while (!toDo.isEmpty()) {
            Scope scope = toDo.remove();
            Planner.Plan plan = new Planner(lake, journal, rules, scope, deleted).plan();
            String id = plan.id();
            List<Correction> corrections = plan.corrections();
            Optional<Objection> objection = accept ? Optional.empty() : objectionTo(plan);
            if (objection.isPresent()) {
                Predicate<Change> waits = change -> objection.get().days().test(Correction.dayOf(change));
                List<Correction> withheld = Correction.of(journal, id, waits);
                objections.add("Would correct " + String.join(" ", describe("", withheld)) + " "
                        + objection.get().reason());
                waiting.addAll(scope.times());
                id = journal.derive(id, change -> waits.test(change) ? restrictionOf(change) : Optional.of(change));
                corrections = Correction.of(journal, id, change -> true);
            } else if (!plan.looseEnds().isEmpty()) {
                toDo.addFirst(Scope.allRowsOf(plan.looseEnds(), scope.reach()));
            }
            Spans left = new Spans().addAll(waiting);
            toDo.forEach(later -> left.addAll(later.times()));
            apply(id, corrections, progress.apply(left));
        }
    }

    /** Privacy waits for nobody. */
    private static Optional<Change> restrictionOf(Change change) {
        return Restrictions.restrictedLike(change.before(), change.after())
                .map(row -> new Change(change.before(), row));
    }

    private void apply(String plan, List<Correction> corrections, Bookmark next) {
        if (!corrections.isEmpty()) {
            // An edit may have come while the plan was made.
            Settlement.checkTables(lake.deployment());
        }
        rewrite.apply(plan, corrections, next);
        made.addAll(corrections);
        if (corrections.stream().anyMatch(Correction::changesMoney)) {
            waysToUndo.add(AuditTrail.howToUndo(Journal.timeOf(plan)));
        }
    }

    private Optional<Objection> objectionTo(Planner.Plan plan) {
        if (undone.isPresent() && !plan.corrections().isEmpty()) {
            return Optional.of(new Objection(
                    "That needs ./bidlake settle --accept=correction, as the change " + undone.get() + " was undone.",
                    day -> true));
        }
        return new SpendLimit(lake.sql(), rules.policy())
                .excess(plan.bySettings(), plan.settings())
                .map(excess -> new Objection(excess.reason(), excess.days()::contains));
    }

    boolean waits() {
        return !objections.isEmpty();
    }

    /** Throws if anything waits. */
    List<String> report() {
        if (waits()) {
            throw new Failure(String.join(
                    "\n",
                    Stream.of(objections, describe("Already corrected ", made), waysToUndo)
                            .flatMap(List::stream)
                            .toList()));
        }
        return Stream.concat(describe("Corrected ", made).stream(), waysToUndo.stream())
                .toList();
    }
}
