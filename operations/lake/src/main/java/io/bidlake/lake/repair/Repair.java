package io.bidlake.lake.repair;

import io.bidlake.lake.LakeLock;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.lake.erase.Erasures;
import io.bidlake.lake.maintain.Reconciliation;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.lake.verify.Audit;
import io.bidlake.lake.verify.RowsInKafka;
import io.bidlake.lake.verify.Verification;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ControlTopic;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.landing.Period;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * Lands the rows that the tables lack, and only those.
 *
 * @param accept whether to go on over edited rows that Kafka no longer has, and over a large correction
 * @param rerun runs the job over the raw topics, into {@link Rerun}'s, where rows never reached Kafka
 */
public record Repair(
        Deployment deployment, boolean accept, Runnable rerun, Consumer<String> status, Consumer<String> report) {
    private static final Duration TAG_AGE = Duration.ofDays(7);

    public void run() {
        try (Sql sql = new Sql(deployment);
                Topics topics = new Topics(deployment);
                LakeLock unused = new LakeLock(deployment, status)) {
            Settlement settlement = new Settlement(deployment, sql, status);
            settlement.finishInterrupted().forEach(report);
            // Before anything is deleted, and so that no edited row lands afterwards.
            new CatchUp(deployment, topics, CatchUp.PATIENCE, status).awaitForCertain();
            Damage damage = new Damage(Landings.refreshed(deployment));
            checkSinks(damage, topics);
            EditedRows edited = new EditedRows(deployment, sql, topics, damage);
            edited.delete(accept).forEach(report);
            Audit audit = new Verification(deployment, CatchUp.PATIENCE, status)
                    .whenAllHasLanded(
                            topics,
                            sql,
                            damage.landings(),
                            dataset -> damage.landings().periods(dataset).stream()
                                    .filter(period -> !edited.periods(dataset).contains(period))
                                    .toList());
            if (audit.lost() > 0) {
                land(audit, sql, topics);
            } else {
                report.accept("No message is missing.");
            }
            edited.noteRepaired();
            // Kafka still has what erase has cleared.
            new Erasures(deployment, sql).clearWhatHasLandedSince().forEach(report);
            new Reconciliation(deployment, sql, status, TAG_AGE)
                    .run(false, accept ? Reconciliation.Limit.NONE : Reconciliation.Limit.LOSSES)
                    .forEach(report);
            settlement.run(null, false, accept).forEach(report);
        }
    }

    private void checkSinks(Damage damage, Topics topics) {
        List<String> faults = new ArrayList<>();
        if (Arrays.stream(Dataset.values())
                .flatMap(dataset -> damage.periods(dataset, Use.AUDIT).stream())
                .anyMatch(Period::isInForce)) {
            faults.addAll(damage.to(Use.AUDIT));
        }
        for (ConnectorConfig sink : deployment.connect().sinks()) {
            Arrays.stream(Dataset.values())
                    .flatMap(dataset -> damage.landings().tables(dataset).stream())
                    .filter(sink::mayFill)
                    .forEach(table -> new ControlTopic(topics, sink)
                            .faultIn(damage.landings().load(table))
                            .ifPresent(faults::add));
        }
        if (!faults.isEmpty()) {
            throw new Failure(String.join("\n", faults) + "\nNothing was repaired.");
        }
    }

    private void land(Audit audit, Sql sql, Topics topics) {
        try (MissingRows missing = new MissingRows(deployment, sql, audit)) {
            status.accept("Looking for the missing rows in Kafka");
            missing.takeFrom(new RowsInKafka(deployment, topics, Dataset.TOPIC_PREFIX));
            if (audit.lost() > 0) {
                status.accept("Running the job over the raw topics");
                rerun.run();
                missing.takeFromRerun(new RowsInKafka(deployment, topics, Rerun.PREFIX));
            }
            missing.report().forEach(report);
        }
        CatchUp catchUp = new CatchUp(deployment, topics, CatchUp.PATIENCE, status);
        catchUp.awaitCommitted();
        if (audit.lost() > 0 || !catchUp.hindrances().isEmpty()) {
            throw new Failure(String.join("\n", audit.lost() > 0 ? audit.faults() : catchUp.hindrances())
                    + "\nThe repair is not complete; run it again.");
        }
    }
}
