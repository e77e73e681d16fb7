package io.bidlake.lake.settle;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.TimeRange;
import io.bidlake.rules.Parties;
import io.bidlake.rules.Standing;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.services.Failure;
import io.bidlake.services.Numerals;
import io.bidlake.services.TableScans;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expressions;

/**
 * Events that a user takes off the bill, or puts back. They are kept apart from the facts, so that they outlast a repair.
 *
 * @param parties whose events they are, where several use one id
 * @param all whether an id may stand for several events
 */
public record Voids(FactTable table, List<String> ids, Parties parties, boolean all, String note, boolean undo) {
    static final String TABLE = "db.voids";
    private static final int EVENTS_SHOWN = 5;

    /** Tells which of a table's rows of those times are void, and which are held. */
    static Function<Row, Standing> standings(Catalog catalog, Dataset table, Spans times, Spans deletedDays) {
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
        return row -> {
            Record entry = newest.get(
                    Arrays.asList(row.eventTime(), row.get(Column.SOURCE_PARTITION), row.get(Column.SOURCE_OFFSET)));
            if (entry != null && entry.getField("is_void") instanceof Boolean isVoid) {
                return isVoid ? Standing.VOIDED : Standing.DECIDED;
            }
            return deletedDays.contains(Instant.ofEpochMilli(row.eventTime())) ? Standing.HELD : Standing.NONE;
        };
    }

    private static Instant time(Record entry, String column) {
        return ((OffsetDateTime) entry.getField(column)).toInstant();
    }

    /** Records all of them or, with a cause, none. */
    public String record(Sql sql) {
        Query targets = targets(
                table,
                Query.of(
                                ":id IN (:ids) AND unbillable_reason IS DISTINCT FROM 'HELD' AND NOT contains(warnings, :mark)"
                                        + " AND (:exchange IS NULL OR exchange = :exchange)"
                                        + " AND (:advertiser IS NULL OR advertiser_id = :advertiser) AND (:publisher IS NULL OR publisher_id = :publisher)")
                        .with("id", Query.name(table.id()))
                        .with("ids", ids)
                        .with("mark", Repair.RESENT.at(table.id()))
                        .with("exchange", parties.exchange())
                        .with("advertiser", parties.advertiser())
                        .with("publisher", parties.publisher()));
        Map<Object, List<String>> eventsById = new HashMap<>();
        sql.forEachRow(
                targets,
                row -> eventsById
                        .computeIfAbsent(String.valueOf(row.get(0)), unused -> new ArrayList<>())
                        .add("exchange " + row.get(1) + ", advertiser " + row.get(2) + ", publisher " + row.get(3)));
        for (String id : ids) {
            List<String> events = eventsById.get(id);
            if (events == null) {
                throw new Failure(table.dataset().table() + " has no " + table.id() + " " + id
                        + (parties.equals(new Parties(null, null, null)) ? "" : " of those parties")
                        + ", or only one that is held or came again.");
            } else if (events.size() > 1 && !all) {
                throw new Failure(id + " is the id of " + events.size() + " events: "
                        + events.stream()
                                .sorted()
                                .limit(EVENTS_SHOWN)
                                .collect(Collectors.joining("; "))
                                .replace(" null", " none")
                        + ". Choose by --exchange, --advertiser or --publisher, or give --all.");
            }
        }
        return (undo ? "Took back the void of " : "Voided ") + Numerals.events(insert(sql, table, targets, !undo, note))
                + ".";
    }

    /** Puts the held events of those times on the bill. */
    public static String release(Sql sql, TimeRange times, String note) {
        Query held = Query.of("unbillable_reason = 'HELD' AND :in_times")
                .with("in_times", times.condition("event_timestamp"));
        return "Released "
                + Numerals.events(FactTable.NOTICES.stream()
                        .mapToLong(table -> insert(sql, table, targets(table, held), false, note))
                        .sum())
                + ".";
    }

    private static Query targets(FactTable table, Query condition) {
        return Query.file("settle/void-targets")
                .with("table", Query.table(table.dataset().view()))
                .with("id", Query.name(table.id()))
                .with("condition", condition);
    }

    private static long insert(Sql sql, FactTable table, Query targets, boolean isVoid, String note) {
        return sql.execute(Query.file("settle/void")
                .with("targets", targets)
                .with("table_name", table.dataset().table())
                .with("is_void", isVoid)
                .with("note", note));
    }
}
