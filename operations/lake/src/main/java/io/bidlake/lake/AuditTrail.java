package io.bidlake.lake;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Failure;
import io.bidlake.services.TableScans;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.PlainJson;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.exceptions.NoSuchTableException;
import org.apache.iceberg.expressions.Expressions;
import org.jspecify.annotations.Nullable;

/** The table in which {@code maintain} and {@code settle} record what they verify, and what they remove or correct before they do so. */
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
        CORRECTED_METRICS,
        /** Settlement changed the row's money, or who owes it. The detail has the old and the new values, as JSON. */
        SETTLED,
        /** The day that begins at {@code period_start} has passed its verification. */
        VERIFIED,
        /** It has not, and will be tried again. The detail has the problems. */
        VERIFICATION_FAILED,
        /** Kafka had deleted the messages in the detail before they were verified. */
        VERIFICATION_GAP
    }

    private AuditTrail() {}

    /** Partitioned, so that the few entries that every round needs are read without the many of settlement. */
    public static void create(Catalog catalog, Sql sql) {
        TableIdentifier name = TableIdentifier.parse(TABLE);
        if (!catalog.tableExists(name)) {
            sql.execute(Query.file("audit/create"));
        }
        Table table = catalog.loadTable(name);
        if (table.spec().isUnpartitioned()) {
            table.updateSpec().addField("action").commit();
        }
    }

    /** The query gives a topic, a partition, an offset and a detail. */
    public static long logMessages(Sql sql, Action action, Dataset table, Query messages) {
        return sql.execute(entry("audit/log-messages", action, table).with("messages", messages));
    }

    public static void logPeriod(Sql sql, Action action, @Nullable Dataset table, Instant start, String detail) {
        sql.execute(
                entry("audit/log-period", action, table).with("start", start).with("detail", detail));
    }

    private static Query entry(String file, Action action, @Nullable Dataset table) {
        return Query.file(file).with("action", action).with("table_name", table == null ? null : table.table());
    }

    /** The time from which retention has left facts and metrics alone. */
    public static Instant completeSince(Catalog catalog) {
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

    /** A record that is kept as a property of the table, where reading it takes no scan. */
    public static <T> Optional<T> note(Catalog catalog, String property, Class<T> type) {
        try {
            String json =
                    catalog.loadTable(TableIdentifier.parse(TABLE)).properties().get(property);
            return json == null ? Optional.empty() : Optional.of(PlainJson.MAPPER.readValue(json, type));
        } catch (NoSuchTableException e) {
            return Optional.empty();
        } catch (JsonProcessingException e) {
            throw new Failure("The property " + property + " of " + TABLE + " is not upkeep's; remove it.", e);
        }
    }

    public static void setNote(Catalog catalog, String property, Object note) {
        catalog.loadTable(TableIdentifier.parse(TABLE))
                .updateProperties()
                .set(property, PlainJson.write(note))
                .commit();
    }
}
