package io.bidlake.lake.maintain;

import io.bidlake.lake.Acceptable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeTravel;
import io.bidlake.lake.erase.Erasures;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.lake.sums.Summing;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import io.bidlake.services.landing.Landings;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * One round of {@code maintain}.
 *
 * @param tagAge how far back the tags reach
 */
public record Maintenance(
        Retention retention,
        Duration snapshotAge,
        Duration tagAge,
        Set<Mode> modes,
        Set<Acceptable> accepted,
        SparedFacts.Finder books) {
    /** What a round does otherwise than usual. */
    public enum Mode {
        RECONCILE,
        DRY_RUN,

        /** Verifies the days that are due. */
        VERIFY,
        /** Does too, but pauses after a failure. It skips what only a person would read, and costs what history does. */
        SCHEDULED
    }

    /** By then a day's late events are in. */
    private static final Duration GRACE = Duration.ofHours(2);

    static LocalDate lastFinishedDay(Instant now, ZoneId zone) {
        return LocalDate.ofInstant(now.minus(GRACE), zone).minusDays(1);
    }

    public void run(Deployment deployment, Consumer<String> report, Consumer<String> status) {
        if (modes.contains(Mode.DRY_RUN)) {
            withLock(deployment, report, status);
            return;
        }
        Instant start = Instant.now();
        try {
            // First, because it needs no Trino.
            Upkeep.trimControlTopics(deployment);
            UpkeepRecord.noteRound(deployment.catalog(), start, withLock(deployment, report, status));
        } catch (RuntimeException e) {
            try {
                UpkeepRecord.noteRound(deployment.catalog(), start, List.of(Problems.describe(e)));
            } catch (RuntimeException catalogIsAway) {
                e.addSuppressed(catalogIsAway);
            }
            throw e;
        }
    }

    /** Gives the steps that have stopped. */
    private List<String> withLock(Deployment deployment, Consumer<String> report, Consumer<String> status) {
        boolean dryRun = modes.contains(Mode.DRY_RUN);
        boolean isScheduled = modes.contains(Mode.SCHEDULED);
        boolean accept = accepted.contains(Acceptable.CORRECTION);
        List<String> stopped = new ArrayList<>();
        List<String> failures = new ArrayList<>();
        // The tables need the rest of the round all the same.
        BiConsumer<String, Supplier<List<String>>> tryTo = (what, step) -> {
            try {
                step.get().forEach(report);
            } catch (Failure e) {
                stopped.add(what + " has stopped: " + e.getMessage());
                stopped.get(stopped.size() - 1).lines().forEach(report);
            }
        };
        try (LockedLake lake = new LockedLake(deployment, Clock.systemUTC(), status)) {
            Instant start = lake.now();
            Settlement settlement = new Settlement(lake);
            if (!dryRun) {
                settlement.finishInterrupted().forEach(report);
                // Before settlement, which would take a conversion that still has its user from a click that has not.
                status.accept("Looking for erased people");
                tryTo.accept("Erasure", () -> new Erasures(lake).clearWhatHasLandedSince());
            }
            if (modes.contains(Mode.RECONCILE)) {
                new Reconciliation(lake, tagAge)
                        .run(dryRun, accept ? Reconciliation.Limit.NONE : Reconciliation.Limit.ALL)
                        .forEach(report);
            }
            tryTo.accept(
                    "Settlement",
                    () -> isScheduled && !dryRun
                            ? settlement.runScheduled(accept)
                            : retention.enforces(Retention.Tier.FACTS) && !dryRun
                                    ? settlement.sweep(accept)
                                    : settlement.run(null, dryRun, accept));
            AtomicBoolean isSummed = new AtomicBoolean(dryRun);
            if (!dryRun) {
                tryTo.accept("Summing the supply side", () -> {
                    boolean deletesFacts = settlement.hasLookedFar() && retention.enforces(Retention.Tier.FACTS);
                    isSummed.set(new Summing(lake).run(isScheduled && !deletesFacts));
                    return List.of();
                });
            }
            // The sums are to outlive the facts, so none goes before it is in them.
            Retention deletions = isSummed.get() && (dryRun || settlement.hasLookedFar())
                    ? retention
                    : retention.without(Retention.Tier.FACTS);
            if (!dryRun) {
                tryTo.accept(
                        "Working out the open months", () -> books.find(lake).renewOpenMonths(isScheduled));
            }
            failures.addAll(tidy(lake, deletions, start, report));
            if (!dryRun && (isScheduled || modes.contains(Mode.VERIFY))) {
                tryTo.accept("Verification", () -> new DailyVerification(lake).run(retention.now(), isScheduled));
            }
        }
        if (!failures.isEmpty()) {
            throw new Failure(String.join("\n", failures));
        }
        return stopped;
    }

    /** Gives what has failed, or waits for a person. */
    private List<String> tidy(LockedLake lake, Retention deletions, Instant start, Consumer<String> report) {
        boolean dryRun = modes.contains(Mode.DRY_RUN);
        boolean isScheduled = modes.contains(Mode.SCHEDULED);
        List<String> failures = new ArrayList<>();
        lake.status("Rolling up the metrics");
        RollUp rollUp = new RollUp(lake, retention);
        if (!isScheduled) {
            rollUp.whatIsOff().forEach(report);
        }
        Landings.stored(lake.catalog())
                .tables(Dataset.METRIC_DELTAS)
                .forEach(table -> rollUp.run(table, dryRun).forEach(report));
        lake.status("Looking for what is past its age");
        new Expiry(lake, deletions, books, accepted)
                .run(dryRun, !isScheduled, failures::add)
                .forEach(report);
        if (!dryRun) {
            // A deletion that waits for a person takes no payloads either.
            OldPayloads.clear(lake, failures.isEmpty() ? retention : retention.without(Retention.Tier.QUARANTINE))
                    .forEach(report);
            lake.status("Compacting the tables");
            failures.addAll(new Upkeep(lake, snapshotAge, new TimeTravel(tagAge, retention.now()), start).run(report));
        }
        return failures;
    }
}
