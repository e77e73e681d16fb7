package io.bidlake.cli.maintain;

import io.bidlake.cli.services.Deployment;
import io.bidlake.cli.services.Sql;
import io.bidlake.cli.services.Topics;
import io.bidlake.cli.verify.AuditTrail;
import io.bidlake.cli.verify.AuditTrail.Action;
import io.bidlake.cli.verify.CatchUp;
import io.bidlake.cli.verify.FactTable;
import io.bidlake.cli.verify.MetricCheck;
import io.bidlake.cli.verify.Verification;
import io.bidlake.local.StackException;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MetricColumns;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.TableIdentifier;

/** Removes what is doubled in the facts, then makes the metrics equal them. Each step is in the audit trail first. */
final class Reconciliation {
    private static final int ROWS_PER_INSERT = 500;

    private final Deployment deployment;
    private final Sql sql;
    private final List<String> report = new ArrayList<>();

    Reconciliation(Deployment deployment, Sql sql) {
        this.deployment = deployment;
        this.sql = sql;
    }

    List<String> run() {
        try (Topics topics = new Topics(deployment)) {
            // Copies that are still on their way would be missed.
            new CatchUp(deployment, topics, Verification.PATIENCE, unused -> {}).awaitCommitted();
        }
        Verification.Result messages = new Verification(deployment, Verification.PATIENCE).ofMessages(Map.of());
        if (messages.audit().lost() > 0) {
            throw new StackException(
                    "Nothing was reconciled, because the metrics would be made to match facts that are incomplete:\n"
                            + String.join("\n", messages.problems()));
        }
        AuditTrail.create(sql);
        // The time tells a copy from the message at the same offset of a topic that was created anew.
        FactTable.ALL.forEach(fact -> removeCopies(
                fact.dataset(),
                "'" + fact.topic().topic() + "'",
                List.of("source_partition", "source_offset", "source_row_index", "received_at")));
        removeCopies(
                Dataset.REJECTED_EVENTS,
                "source_topic",
                List.of("source_topic", "source_partition", "source_offset", "received_at"));
        FactTable.ALL.forEach(this::removeDoubledIds);
        if (!messages.audit().faults().isEmpty()) {
            removeRejectsOfAcceptedMessages();
        }
        correctMetrics();
        return report.isEmpty() ? List.of("Nothing to reconcile.") : report;
    }

    /** One statement deletes all copies of a row and inserts one, as nothing tells the copies apart. */
    private void removeCopies(Dataset table, String topic, List<String> key) {
        String copied = "SELECT * FROM (SELECT *, row_number() OVER (PARTITION BY " + String.join(", ", key)
                + ") AS copy_number FROM " + table.table() + ") WHERE copy_number = 2";
        if (sql.number("SELECT count(*) FROM (SELECT 1 FROM " + table.table() + " GROUP BY " + String.join(", ", key)
                        + " HAVING count(*) > 1)")
                == 0) {
            return;
        }
        long count = AuditTrail.logMessages(
                sql,
                Action.REMOVED_COPY,
                table,
                "SELECT " + topic + ", source_partition, source_offset, 'a row was there more than once' FROM ("
                        + copied + ")");

        String values = deployment.catalog().loadTable(TableIdentifier.parse(table.table())).schema().columns().stream()
                .map(column -> "copies." + Sql.identifier(column.name()))
                .collect(Collectors.joining(", "));
        sql.execute("MERGE INTO " + table.table() + " stored USING (SELECT * FROM (" + copied
                + ") CROSS JOIN (VALUES true, false) AS step (deletes_copies)) copies ON deletes_copies AND "
                + sameAs("copies", key)
                + " WHEN MATCHED THEN DELETE WHEN NOT MATCHED AND NOT deletes_copies THEN INSERT VALUES (" + values
                + ")");
        report.add("Removed the surplus copies of " + count + " messages from " + table.table() + ".");
    }

    private void removeDoubledIds(FactTable fact) {
        long count = AuditTrail.logMessages(sql, Action.REMOVED_DUPLICATE, fact.dataset(), fact.doubledIds(false));
        if (count > 0) {
            // By the trail's newest entries, and not by the query again, so that nothing goes that it does not have.
            sql.execute(
                    "MERGE INTO " + fact.dataset().table()
                            + " stored USING (SELECT source_partition, source_offset FROM " + AuditTrail.TABLE
                            + " WHERE action = ? AND table_name = ? ORDER BY logged_at DESC FETCH FIRST ROW WITH TIES) doubled ON "
                            + sameAs("doubled", List.of("source_partition", "source_offset"))
                            + " WHEN MATCHED THEN DELETE",
                    Action.REMOVED_DUPLICATE.name(),
                    fact.dataset().table());
            report.add("Removed " + count + " messages with doubled ids from "
                    + fact.dataset().table() + ".");
        }
    }

    /** Of two messages with one id in different partitions, a rerun may take the other for the duplicate. */
    private void removeRejectsOfAcceptedMessages() {
        String accepted = FactTable.ALL.stream()
                .map(fact ->
                        "SELECT '" + fact.topic().topic() + "' AS source_topic, source_partition, source_offset FROM "
                                + fact.dataset().table())
                .collect(Collectors.joining(" UNION "));
        String both = "SELECT source_topic, source_partition, source_offset, 'the message has rows too' AS detail FROM "
                + Dataset.REJECTED_EVENTS.table() + " JOIN (" + accepted
                + ") USING (source_topic, source_partition, source_offset)";
        if (AuditTrail.logMessages(sql, Action.REMOVED_COPY, Dataset.REJECTED_EVENTS, both) > 0) {
            long count = sql.execute("MERGE INTO " + Dataset.REJECTED_EVENTS.table() + " stored USING (" + both
                    + ") doubled ON " + sameAs("doubled", List.of("source_topic", "source_partition", "source_offset"))
                    + " WHEN MATCHED THEN DELETE");
            report.add("Removed " + count + " rejects of messages that have rows.");
        }
    }

    private static String sameAs(String source, List<String> columns) {
        return columns.stream()
                .map(column -> "stored." + column + " = " + source + "." + column)
                .collect(Collectors.joining(" AND "));
    }

    private void correctMetrics() {
        try (Topics topics = new Topics(deployment)) {
            CatchUp catchUp = new CatchUp(deployment, topics, Verification.PATIENCE, unused -> {});
            List<MetricCheck.Difference> differences =
                    MetricCheck.lasting(sql, deployment.catalog(), catchUp::awaitCommitted);
            if (!differences.isEmpty() && !catchUp.hindrances().isEmpty()) {
                throw new StackException(
                        "The metrics were not corrected, because what they lack may still be on its way:\n"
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
        String values = "CAST(? AS varchar), ".repeat(MetricColumns.DIMENSIONS.size())
                + MetricCheck.each("CAST(? AS decimal(38, 12))", ", ");
        sql.execute(
                "INSERT INTO " + Dataset.METRIC_DELTAS.table() + " (window_start, resolution, "
                        + String.join(", ", MetricColumns.DIMENSIONS) + ", " + MetricCheck.each("#", ", ") + ") VALUES "
                        + differences.stream()
                                .map(difference ->
                                        "(" + Sql.timestamp(difference.start()) + ", 'DELTA', " + values + ")")
                                .collect(Collectors.joining(", ")),
                differences.stream()
                        .flatMap(difference ->
                                Stream.concat(difference.dimensions().stream(), difference.missing().stream()))
                        .toArray());
    }
}
