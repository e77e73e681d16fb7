package io.bidlake.lake;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.Notes;
import io.bidlake.services.changes.CutOffs;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Instant;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** The table in which {@code maintain} and {@code settle} record what they verify, and what they remove or correct before they do so. */
public final class AuditTrail {
    public static final String TABLE = Notes.TABLE;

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
        CORRECTED_METRICS,
        /** Settlement changed the row's money, or who owes it. The detail has the old and the new values, as JSON. */
        SETTLED,
        /** The day that begins at {@code period_start} has passed its verification. */
        VERIFIED,
        /** It has not, and will be tried again. The detail has the problems. */
        VERIFICATION_FAILED,
        /** Kafka had deleted the messages in the detail before they were verified. */
        VERIFICATION_GAP,
        /** One of the deltas that corrected the metrics, as JSON of its dimensions and measures. */
        ADDED_DELTA,
        /** The change that was logged at {@code period_start} was taken back. */
        UNDONE,
        /** Repair landed rows again, or was told to take a connector's edited rows as they are. */
        REPAIRED
    }

    private AuditTrail() {}

    /**
     * The query gives a topic, a partition, an offset, the message's {@code received_at} and a detail. Without that time,
     * an offset could also be of a topic that was created anew. Entries of one time are one change.
     */
    public static long logMessages(Sql sql, Instant time, Action action, Dataset table, Query messages) {
        return sql.execute(entry("audit/log-messages", time, action, table).with("messages", messages));
    }

    public static void logPeriod(
            Sql sql, Instant time, Action action, @Nullable Dataset table, Instant start, String detail) {
        sql.execute(entry("audit/log-period", time, action, table)
                .with("start", start)
                .with("detail", detail));
    }

    private static Query entry(String file, Instant time, Action action, @Nullable Dataset table) {
        return Query.file(file)
                .with("time", time)
                .with("action", action)
                .with("table_name", table == null ? null : table.table());
    }

    public static String howToUndo(Instant change) {
        return "./bidlake undo " + change + " takes that back.";
    }

    /** The time from which retention has left facts and metrics alone. */
    public static Instant completeSince(Catalog catalog) {
        return new CutOffs(catalog).completeSince();
    }
}
