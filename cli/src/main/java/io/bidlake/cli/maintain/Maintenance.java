package io.bidlake.cli.maintain;

import io.bidlake.cli.services.Deployment;
import io.bidlake.cli.services.Sql;
import io.bidlake.cli.terminal.Progress;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** One round of {@code maintain}. */
public record Maintenance(Retention retention, Duration snapshotAge, boolean reconcile, boolean dryRun) {
    public void run(Deployment deployment, Consumer<String> report) {
        AtomicReference<String> step = new AtomicReference<>("Reconciling");
        if (!dryRun) {
            // First, because it needs no Trino.
            Upkeep.trimControlTopics(deployment);
        }
        try (Sql sql = new Sql(deployment)) {
            if (reconcile) {
                new Reconciliation(deployment, sql).run().forEach(report);
            }
            try (Progress unused = new Progress(() -> String.valueOf(step.get()))) {
                step.set("Rolling up the metrics");
                new RollUp(sql, retention).run(dryRun).forEach(report);
                step.set("Looking for what is past its age");
                new Expiry(deployment, sql, retention).run(dryRun).forEach(report);
                if (!dryRun) {
                    step.set("Compacting the tables");
                    new Upkeep(deployment, sql, snapshotAge).run(report);
                }
            }
        }
    }
}
