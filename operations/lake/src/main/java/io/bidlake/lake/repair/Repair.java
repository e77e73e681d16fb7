package io.bidlake.lake.repair;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeTravel;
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
import io.bidlake.services.landing.DatasetViews;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.landing.Period;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * Lands the rows that the tables lack, and only those.
 *
 * @param accept whether to make a large correction
 * @param keepsEdited whether to take edited rows that cannot land again as they are
 * @param rerun runs the job over the raw topics, into {@link Rerun}'s, where rows never reached Kafka
 */
public record Repair(
        Deployment deployment,
        boolean accept,
        boolean keepsEdited,
        Runnable rerun,
        Consumer<String> status,
        Consumer<String> report) {
    private static final Duration TAG_AGE = Duration.ofDays(7);

    public void run() {
        try (LockedLake lake = new LockedLake(deployment, Clock.systemUTC(), status)) {
            Sql sql = lake.sql();
            Topics topics = lake.topics();
            Settlement settlement = new Settlement(lake);
            settlement.finishInterrupted().forEach(report);
            // Before anything is deleted, and so that no edited row lands afterwards.
            lake.catchUp(CatchUp.PATIENCE).awaitForCertain();
            Damage damage = new Damage(Landings.refreshed(deployment));
            checkSinks(damage, topics);
            for (Use use : Use.values()) {
                damage.forEachMissingColumn(
                        use,
                        (table, column) -> sql.execute(
                                Query.of("ALTER TABLE :table ADD COLUMN :column " + DatasetViews.inTrino(column.type()))
                                        .with("table", Query.table(table))
                                        .with("column", Query.name(column.name()))));
            }
            EditedRows edited = new EditedRows(lake, damage);
            status.accept("Looking for edited rows");
            edited.delete(keepsEdited, new TimeTravel(TAG_AGE, lake.now()), report);
            Audit audit = new Verification(deployment, CatchUp.PATIENCE, status)
                    .whenAllHasLanded(topics, sql, edited.datasets());
            if (audit.lost() > 0) {
                land(audit, lake, topics);
            } else {
                report.accept("No message is missing.");
            }
            edited.noteRepaired();
            // Kafka still has what erase has cleared.
            new Erasures(lake).purgeWhatHasLandedSince(settlement).forEach(report);
            new Reconciliation(lake, TAG_AGE)
                    .run(
                            false,
                            accept
                                    ? Reconciliation.Limit.NONE
                                    : keepsEdited ? Reconciliation.Limit.ALL : Reconciliation.Limit.LOSSES)
                    .forEach(report);
            settlement.sweep(accept).forEach(report);
        }
    }

    private void checkSinks(Damage damage, Topics topics) {
        List<String> faults = new ArrayList<>();
        if (Arrays.stream(Dataset.values())
                .flatMap(dataset -> damage.periods(dataset, Use.AUDIT).stream())
                .anyMatch(Period::isInForce)) {
            faults.addAll(damage.to(Use.AUDIT));
        }
        Arrays.stream(Dataset.values())
                .filter(dataset -> !Use.AUDIT.columns(dataset).isEmpty() || dataset == Dataset.METRIC_DELTAS)
                .filter(dataset -> damage.landings().periods(dataset).stream().noneMatch(Period::isInForce))
                .forEach(dataset -> faults.add("No connector fills " + dataset.view() + ". Deploy one that is named "
                        + dataset.connector() + ", or writes to " + dataset.table() + "."));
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

    /** Such a row may be that of a message which seems lost. */
    private static void checkOffsets(Audit audit, Sql sql) {
        for (Dataset dataset : audit.incomplete()) {
            long rows = sql.number(Query.of(
                            "SELECT count(*) FROM :view WHERE (source_partition IS NULL OR source_offset IS NULL) AND coalesce(received_at >= :since, true)")
                    .with("view", Query.table(dataset.view()))
                    .with("since", audit.writtenSince()));
            if (rows > 0) {
                throw new Failure(
                        "Nothing was landed, since it could double the " + rows + " recent rows of " + dataset.view()
                                + " that have no source_partition or source_offset. Delete those, or fill them in.");
            }
        }
    }

    private void land(Audit audit, LockedLake lake, Topics topics) {
        checkOffsets(audit, lake.sql());
        try (MissingRows missing = new MissingRows(lake, audit)) {
            status.accept("Looking for the missing rows in Kafka");
            missing.takeFrom(new RowsInKafka(deployment, topics, Dataset.TOPIC_PREFIX));
            if (audit.lost() > 0) {
                status.accept("Running the job over the raw topics");
                rerun.run();
                missing.takeFromRerun(new RowsInKafka(deployment, topics, Rerun.PREFIX));
            }
            missing.report().forEach(report);
        }
        CatchUp catchUp = lake.catchUp(CatchUp.PATIENCE);
        catchUp.awaitCommitted();
        if (audit.lost() > 0 || !catchUp.hindrances().isEmpty()) {
            throw new Failure(String.join("\n", audit.lost() > 0 ? audit.faults() : catchUp.hindrances())
                    + "\nThe repair is not complete; run it again.");
        }
    }
}
