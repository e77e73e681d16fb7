package io.bidlake.lake.settle;

import io.bidlake.lake.FactTable;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.services.Failure;
import io.bidlake.services.TableScans;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expressions;
import org.jspecify.annotations.Nullable;

/**
 * Events that a user takes off the bill, or puts back. They are kept apart from the facts, so that they outlast a repair.
 *
 * @param advertiser whose events they are, where several advertisers use one id
 */
public record Voids(
        FactTable table, List<String> ids, @Nullable String advertiser, String note, boolean undo) {
    static final String TABLE = "db.voids";

    /** Tells which of a table's rows of those times are void. */
    static Predicate<Row> inForce(Catalog catalog, Dataset table, Spans times) {
        Map<List<?>, Record> newest = new HashMap<>();
        TableScans.forEachRow(
                catalog,
                TABLE,
                Expressions.and(
                        Expressions.equal("table_name", table.table()),
                        Expressions.greaterThanOrEqual(
                                "event_timestamp", times.start().toString()),
                        Expressions.lessThanOrEqual(
                                "event_timestamp", times.end().toString())),
                List.of("*"),
                entry -> newest.merge(
                        List.of(
                                time(entry, "event_timestamp").toEpochMilli(),
                                entry.getField("source_partition"),
                                entry.getField("source_offset")),
                        entry.copy(),
                        BinaryOperator.maxBy(Comparator.comparing(each -> time(each, "logged_at")))));
        newest.values().removeIf(entry -> !Boolean.TRUE.equals(entry.getField("is_void")));
        return row -> newest.containsKey(
                Arrays.asList(row.eventTime(), row.get(Column.SOURCE_PARTITION), row.get(Column.SOURCE_OFFSET)));
    }

    private static Instant time(Record entry, String column) {
        return ((OffsetDateTime) entry.getField(column)).toInstant();
    }

    /** Records all of them or, with a cause, none. */
    String record(Sql sql) {
        Query targets = Query.file("settle/void-targets")
                .with("table", Query.table(table.dataset().view()))
                .with("id", Query.name(table.id()))
                .with("ids", ids)
                .with("advertiser", advertiser);
        Map<String, Set<String>> advertisersById = new HashMap<>();
        sql.forEachRow(
                targets,
                row -> advertisersById
                        .computeIfAbsent(String.valueOf(row.get(0)), unused -> new TreeSet<>())
                        .add(String.valueOf(row.get(1))));
        for (String id : ids) {
            Set<String> advertisers = advertisersById.get(id);
            if (advertisers == null) {
                throw new Failure(table.dataset().table() + " has no " + table.id() + " " + id
                        + (advertiser == null ? "" : " of " + advertiser) + ". Nothing was changed.");
            } else if (advertisers.size() > 1) {
                throw new Failure(id + " is an id of the advertisers " + advertisers
                        + "; name one with --advertiser. Nothing was changed.");
            }
        }
        long count = sql.execute(Query.file("settle/void")
                .with("targets", targets)
                .with("table_name", table.dataset().table())
                .with("is_void", !undo)
                .with("note", note));
        return (undo ? "Took back the void of " : "Voided ") + count + (count == 1 ? " event." : " events.");
    }
}
