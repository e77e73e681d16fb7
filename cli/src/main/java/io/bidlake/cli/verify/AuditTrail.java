package io.bidlake.cli.verify;

import io.bidlake.cli.services.Sql;
import io.bidlake.cli.services.TableScans;
import io.bidlake.schemas.Dataset;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.expressions.Expressions;

/** The table in which {@code maintain} records what it removes or corrects, before it does so. */
public final class AuditTrail {
    public static final String TABLE = "db.audit_trail";

    /** What an entry records. Tables store these names. */
    public enum Action {
        /** The message's rows went, because an earlier one has its id. */
        REMOVED_DUPLICATE,
        /** Surplus copies of the message's rows went. */
        REMOVED_COPY,
        /** Retention took the rows of a message that Kafka still has. The detail is its outcome. */
        EXPIRED,
        /** Retention took all of the table before {@code period_start}. */
        CUT_OFF,
        /** Deltas were added to make the period's metrics equal the facts. */
        CORRECTED_METRICS
    }

    private AuditTrail() {}

    public static void create(Sql sql) {
        sql.execute(
                "CREATE TABLE IF NOT EXISTS " + TABLE
                        + " (logged_at timestamp(6) with time zone, action varchar, table_name varchar, source_topic varchar, "
                        + "source_partition integer, source_offset bigint, period_start timestamp(6) with time zone, detail varchar)");
    }

    /** The query gives a topic, a partition, an offset and a detail. */
    public static long logMessages(Sql sql, Action action, Dataset table, String query, Object... parameters) {
        return sql.execute(
                "INSERT INTO " + TABLE
                        + " (logged_at, action, table_name, source_topic, source_partition, source_offset, detail) SELECT DISTINCT now(), '"
                        + action + "', '" + table.table() + "', message.* FROM (" + query + ") message",
                parameters);
    }

    public static void logPeriod(Sql sql, Action action, Dataset table, Instant start, String detail) {
        sql.execute(
                "INSERT INTO " + TABLE + " (logged_at, action, table_name, period_start, detail) VALUES (now(), ?, ?, "
                        + Sql.timestamp(start) + ", ?)",
                action.name(),
                table.table(),
                detail);
    }

    /** The time from which retention has left facts and metrics alone. */
    static Instant completeSince(Catalog catalog) {
        List<Instant> cutoffs = new ArrayList<>(List.of(Instant.EPOCH));
        TableScans.forEachRow(
                catalog,
                TABLE,
                Expressions.and(
                        Expressions.equal("action", Action.CUT_OFF.name()),
                        Expressions.startsWith("table_name", "db.")),
                List.of("period_start"),
                entry -> cutoffs.add(((OffsetDateTime) entry.getField("period_start")).toInstant()));
        return Collections.max(cutoffs);
    }
}
