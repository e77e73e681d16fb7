package io.bidlake.lake.maintain;

import io.bidlake.lake.LakeLock;
import io.bidlake.lake.erase.Erasures;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One round of {@code maintain}. */
public record Maintenance(Retention retention, Duration snapshotAge, boolean reconcile, boolean dryRun) {
    public void run(Deployment deployment, Consumer<String> report, Consumer<String> status) {
        if (!dryRun) {
            // First, because it needs no Trino.
            Upkeep.trimControlTopics(deployment);
        }
        try (Sql sql = new Sql(deployment);
                LakeLock unused = new LakeLock(deployment, status)) {
            Settlement settlement = new Settlement(deployment, sql, status);
            if (!dryRun) {
                settlement.finishInterrupted().forEach(report);
                // Before settlement, which would take a conversion that still has its user from a click that has not.
                status.accept("Looking for erased people");
                tryTo("Erasure", () -> new Erasures(deployment, sql).clearWhatHasLandedSince(), report);
            }
            if (reconcile) {
                new Reconciliation(deployment, sql, status).run().forEach(report);
            }
            tryTo("Settlement", () -> settlement.run(null, null, dryRun), report);
            status.accept("Rolling up the metrics");
            new RollUp(sql, retention).run(dryRun).forEach(report);
            status.accept("Looking for what is past its age");
            new Expiry(deployment, sql, retention).run(dryRun).forEach(report);
            if (!dryRun) {

                status.accept("Compacting the tables");
                new Upkeep(deployment, sql, snapshotAge).run(report);
            }
        }
    }

    /** The tables need the rest of the round all the same. */
    private static void tryTo(String what, Supplier<List<String>> step, Consumer<String> report) {
        try {
            step.get().forEach(report);
        } catch (Failure e) {
            report.accept(what + " has stopped: " + e.getMessage());
        }
    }
}
