package io.bidlake.lake.maintain;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.lake.verify.MetricCheck;
import io.bidlake.lake.verify.Verification;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MetricColumns;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Topics;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.TableIdentifier;

/** Removes what is doubled in the facts, then makes the metrics equal them. Each step is in the audit trail first. */
final class Reconciliation {
    private static final int ROWS_PER_INSERT = 500;

    private final Deployment deployment;
    private final Sql sql;
    private final Consumer<String> status;
    private final List<String> report = new ArrayList<>();

    Reconciliation(Deployment deployment, Sql sql, Consumer<String> status) {
        this.status = status;
        this.deployment = deployment;
        this.sql = sql;
    }

    List<String> run() {
        try (Topics topics = new Topics(deployment)) {
            // Copies that are still on their way would be missed.
            new CatchUp(deployment, topics, CatchUp.PATIENCE, status).awaitCommitted();
        }
        Verification.Result messages = new Verification(deployment, CatchUp.PATIENCE, status).ofMessages(Map.of());
        if (messages.audit().lost() > 0) {
            throw new Failure(
                    "Nothing was reconciled, because the metrics would be made to match facts that are incomplete:\n"
                            + String.join("\n", messages.problems()));
        }

        // The time tells a copy from the message at the same offset of a topic that was created anew.
        FactTable.ALL.forEach(fact -> removeCopies(
                fact.dataset(),
                fact.topic().topic(),
                List.of("source_partition", "source_offset", "source_row_index", "received_at")));
        removeCopies(
                Dataset.REJECTED_EVENTS,
                Query.name("source_topic"),
                List.of("source_topic", "source_partition", "source_offset", "received_at"));
        FactTable.ALL.forEach(this::removeDoubledIds);
        if (!messages.audit().faults().isEmpty()) {
            removeRejectsOfAcceptedMessages();
        }
        correctMetrics();
        return report.isEmpty() ? List.of("Nothing to reconcile.") : report;
    }

    private void removeCopies(Dataset dataset, Object topic, List<String> key) {
        Query table = Query.table(dataset.table());
        Query copied = Query.file("reconcile/copied")
                .with("table", table)
                .with("topic", topic)
                .with("key", Query.names(key));
        long count = AuditTrail.logMessages(sql, Action.REMOVED_COPY, dataset, copied);
        if (count == 0) {
            return;
        }
        List<Query> sameKey = key.stream()
                .map(column -> Query.of("stored.:column = copies.:column").with("column", Query.name(column)))
                .toList();
        List<Query> columns =
                deployment.catalog().loadTable(TableIdentifier.parse(dataset.table())).schema().columns().stream()
                        .map(column -> Query.name("copies", column.name()))
                        .toList();
        sql.execute(Query.file("reconcile/remove-copies")
                .with("table", table)
                .with("key", Query.names(key))
                // Settlement can do more with a row that says what its event gave itself.
                .with(
                        "preference",
                        Query.of(
                                dataset.schema().getField("own_columns") == null
                                        ? "source_offset"
                                        : "own_columns IS NULL"))
                .with("same_key", Query.joined("AND", sameKey))
                .with("columns_of_copy", columns));
        report.add("Removed the surplus copies of " + count + " messages from " + dataset.table() + ".");
    }

    private void removeDoubledIds(FactTable fact) {
        String table = fact.dataset().table();
        long count = AuditTrail.logMessages(
                sql,
                Action.REMOVED_DUPLICATE,
                fact.dataset(),
                fact.doubled(
                        FactTable.Doubles.RESENT,
                        BillingSetup.of(deployment.profile()).policy().joinWindow(),
                        TimeRange.ALL));
        if (count > 0) {
            sql.execute(Query.file("reconcile/remove-doubled-ids")
                    .with("table", Query.table(table))
                    .with("table_name", table));
            report.add("Removed " + count + " messages with doubled ids from " + table + ".");
        }
    }

    private void removeRejectsOfAcceptedMessages() {
        Query rejects = Query.file("reconcile/rejects-with-rows");
        if (AuditTrail.logMessages(sql, Action.REMOVED_COPY, Dataset.REJECTED_EVENTS, rejects) > 0) {
            long count = sql.execute(Query.file("reconcile/remove-rejects").with("rejects", rejects));
            report.add("Removed " + count + " rejects of messages that have rows.");
        }
    }

    private void correctMetrics() {
        try (Topics topics = new Topics(deployment)) {
            CatchUp catchUp = new CatchUp(deployment, topics, CatchUp.PATIENCE, status);
            List<MetricCheck.Difference> differences =
                    MetricCheck.lasting(sql, deployment.catalog(), TimeRange.ALL, catchUp::awaitCommitted);
            if (!differences.isEmpty() && !catchUp.hindrances().isEmpty()) {
                throw new Failure("The metrics were not corrected, because what they lack may still be on its way:\n"
                        + String.join("\n", catchUp.hindrances()));
            }
            for (int from = 0; from < differences.size(); from += ROWS_PER_INSERT) {
                insert(differences.subList(from, Math.min(differences.size(), from + ROWS_PER_INSERT)));
            }
            if (!differences.isEmpty()) {
                report.add("Corrected the metrics with " + differences.size() + " deltas."
                        + (differences.size() > MetricCheck.MOST_AT_ONCE / 2
                                ? " There may be more: run this again."
                                : ""));
            }
        }
    }

    private void insert(List<MetricCheck.Difference> differences) {
        AuditTrail.logPeriod(
                sql,
                Action.CORRECTED_METRICS,
                Dataset.METRIC_DELTAS,
                differences.get(0).start(),
                differences.stream().map(String::valueOf).collect(Collectors.joining("\n")));
        sql.execute(Query.file("reconcile/add-deltas")
                .with("dimensions", Query.names(MetricColumns.DIMENSIONS))
                .with("measures", Query.names(MetricColumns.MEASURES))
                .with(
                        "deltas",
                        differences.stream()
                                .map(difference -> Stream.of(
                                                List.of(difference.start(), "DELTA"),
                                                difference.dimensions(),
                                                difference.missing())
                                        .flatMap(List::stream)
                                        .toList())
                                .toList()));
    }
}
