package io.bidlake.lake.maintain;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.TimeTravel;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Removes the rows that are there twice. Each is in the audit trail first, and its table is tagged as it was.
 *
 * @param change the time of its entries in the trail
 */
record Surplus(LockedLake lake, Damage damage, Duration joinWindow, Instant change, Duration tagAge) {
    /** Without all the columns of their identity, messages that differ would pass for one. */
    private Query resent(FactTable fact) {
        return Query.of("SELECT * FROM (:resent) WHERE :is_known")
                .with("resent", fact.doubled(FactTable.Doubles.RESENT, joinWindow, TimeRange.ALL))
                .with(
                        "is_known",
                        damage.periods(fact.dataset(), Use.DOUBLED_IDS).isEmpty());
    }

    /** The dollars of a day's copied rows, of its messages that came again, and of those of them that gave another time. */
    record Spend(Instant day, BigDecimal copied, BigDecimal resent, BigDecimal redated) {}

    List<Spend> spend() {
        return FactTable.PRICED.stream()
                .flatMap(fact -> lake
                        .sql()
                        .query(Query.file("reconcile/surplus-spend")
                                .with("view", Query.table(fact.dataset().view()))
                                .with("resent", resent(fact)))
                        .stream())
                .map(row -> new Spend(
                        Sql.time(row.get(0)),
                        (BigDecimal) requireNonNull(row.get(1)),
                        (BigDecimal) requireNonNull(row.get(2)),
                        (BigDecimal) requireNonNull(row.get(3))))
                .toList();
    }

    List<String> remove(boolean withRejects) {
        List<String> report = new ArrayList<>();
        // The time tells a copy from the message at the same offset of a topic that was created anew.
        FactTable.ALL.forEach(fact -> removeCopies(
                        fact.dataset(),
                        fact.topic().topic(),
                        List.of("source_partition", "source_offset", "source_row_index", "received_at"))
                .ifPresent(report::add));
        removeCopies(
                        Dataset.REJECTED_EVENTS,
                        Query.name("source_topic"),
                        List.of("source_topic", "source_partition", "source_offset", "received_at"))
                .ifPresent(report::add);
        for (FactTable fact : FactTable.ALL) {
            long count = log(
                    Action.REMOVED_DUPLICATE,
                    fact.dataset(),
                    Query.of("SELECT source_topic, source_partition, source_offset, received_at, id FROM (:resent)")
                            .with("resent", resent(fact)));
            if (count > 0) {
                removeLogged(
                        Action.REMOVED_DUPLICATE, fact.dataset(), fact.topic().topic(), Query.of("true"));
                report.add("Removed " + count + " messages with doubled ids from "
                        + fact.dataset().table() + ".");
            }
        }
        String detail = "the message has rows too";
        Query rejects = Query.file("reconcile/rejects-with-rows")
                .with("detail", detail)
                .with(
                        "facts",
                        FactTable.union(
                                FactTable.ALL, Query.of("true"), "source_partition", "source_offset", "received_at"));
        long count = withRejects ? log(Action.REMOVED_COPY, Dataset.REJECTED_EVENTS, rejects) : 0;
        if (count > 0) {
            removeLogged(
                    Action.REMOVED_COPY,
                    Dataset.REJECTED_EVENTS,
                    Query.name("stored", "source_topic"),
                    Query.of("detail = :detail").with("detail", detail));
            report.add("Removed " + count + " rejects of messages that have rows.");
        }
        return report;
    }

    private void removeLogged(Action action, Dataset dataset, Object topic, Query isMeant) {
        Query statement = Query.file("reconcile/remove-logged")
                .with("action", action)
                .with("table_name", dataset.table())
                .with("change", change)
                .with("topic", topic)
                .with("is_meant", isMeant);
        damage.landings()
                .tables(dataset)
                .forEach(table -> lake.sql().execute(statement.with("table", Query.table(table))));
    }

    private long log(Action action, Dataset dataset, Query messages) {
        long count = AuditTrail.logMessages(lake.sql(), change, action, dataset, messages);
        // Rejects bill nothing, and hold personal data that is meant to go soon.
        if (count > 0 && dataset != Dataset.REJECTED_EVENTS) {
            damage.landings()
                    .loadAll(dataset)
                    .forEach(table -> new TimeTravel(tagAge, change).tagBeforeChange(lake, table));
        }
        return count;
    }

    private Optional<String> removeCopies(Dataset dataset, Object topic, List<String> key) {
        Query view = Query.table(dataset.view());
        long count = log(
                Action.REMOVED_COPY,
                dataset,
                Query.file("reconcile/copied")
                        .with("table", view)
                        .with("topic", topic)
                        .with("key", Query.names(key)));
        if (count == 0) {
            return Optional.empty();
        }
        Query sameKey = Query.joined(
                "AND",
                key.stream()
                        .map(column ->
                                Query.of("stored.:column = copies.:column").with("column", Query.name(column)))
                        .toList());
        List<String> tables = damage.landings().tables(dataset);
        for (String table : tables) {
            Function<String, Query> statement = file -> Query.file("reconcile/" + file)
                    .with("table", Query.table(table))
                    .with("key", Query.names(key))
                    .with("same_key", sameKey);
            if (tables.indexOf(table) > 0) {
                lake.sql()
                        .execute(statement
                                .apply("remove-moved-copies")
                                .with("view", view)
                                .with("others", tables.subList(0, tables.indexOf(table))));
            }
            lake.sql()
                    .execute(statement
                            .apply("remove-copies")
                            // Settlement can do more with a row that says what its event gave itself.
                            .with(
                                    "preference",
                                    Query.of(
                                            dataset.schema().getField("own_columns") == null
                                                    ? "source_offset"
                                                    : "own_columns IS NULL"))
                            .with(
                                    "columns_of_copy",
                                    damage.landings().load(table).schema().columns().stream()
                                            .map(column -> Query.name("copies", column.name()))
                                            .toList()));
        }
        return Optional.of("Removed the surplus copies of " + count + " messages from " + dataset.table() + ".");
    }
}
