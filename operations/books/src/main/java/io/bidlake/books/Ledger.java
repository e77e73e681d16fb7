package io.bidlake.books;

import io.bidlake.lake.FactTable;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.PlainJson;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.jspecify.annotations.Nullable;

/** The months that are closed, and what they took into the books. */
final class Ledger {
    private static final String CLOSINGS = "db.closings";

    /** A table's property for each closed month: retention has deleted what that one booked for the days before this date. */
    static final String EXPIRED_BEFORE = "bidlake.expired-before.";

    private final Catalog catalog;
    private final Sql sql;
    private final List<Period> closed = new ArrayList<>();

    Ledger(Catalog catalog, Sql sql) {
        this.catalog = catalog;
        this.sql = sql;
        if (catalog.tableExists(TableIdentifier.parse(CLOSINGS))) {
            sql.forEachRow(
                    Query.of(
                            "SELECT period, time_zone, to_iso8601(period_start), to_iso8601(books_start) FROM db.closings ORDER BY 1"),
                    row -> closed.add(new Period(
                            YearMonth.parse(String.valueOf(row.get(0))),
                            ZoneId.of(String.valueOf(row.get(1))),
                            Sql.time(row.get(2)),
                            Sql.time(row.get(3)))));
        }
    }

    /** Oldest first. */
    List<Period> closed() {
        return closed;
    }

    Optional<Period> find(YearMonth month) {
        return closed.stream().filter(period -> period.month().equals(month)).findFirst();
    }

    Optional<Period> last() {
        return closed.stream().reduce((earlier, later) -> later);
    }

    void createTables() {
        if (closed.isEmpty()) {
            Stream.of("ledger", "lines", "closings").forEach(table -> sql.execute(Query.file("books/create-" + table)));
        }
    }

    Query entries() {
        Map<String, String> expired = new TreeMap<>();
        Landings landings = Landings.stored(catalog);
        for (FactTable fact : FactTable.NOTICES) {
            for (String table : landings.tables(fact.dataset())) {
                String name = table.equals(fact.dataset().table())
                        ? table
                        : fact.dataset().table() + " in " + table;
                landings.load(table).properties().forEach((key, date) -> {
                    if (key.startsWith(EXPIRED_BEFORE)) {
                        expired.put(name + " " + key.substring(EXPIRED_BEFORE.length()), date);
                    }
                });
            }
        }
        return Query.file("books/entries").with("expired", PlainJson.write(expired));
    }

    static Query linesOf(Query entries) {
        return Query.file("books/lines")
                .with("entries", entries)
                .with("minor_units", PlainJson.write(CurrencyCodes.MINOR_UNITS));
    }

    Query unpublished() {
        return Query.file("books/unpublished").with("lines", linesOf(entries()));
    }

    /** The month is closed by the last statement, so entries that are left without it count for nothing. */
    void close(Period period, Query unbooked, @Nullable String accepted) {
        String id = UUID.randomUUID().toString();
        sql.execute(Query.of("INSERT INTO db.statement_ledger SELECT :id, * FROM (:unbooked)")
                .with("id", id)
                .with("unbooked", unbooked));
        sql.execute(Query.file("books/record-closing")
                .with("period", period.month())
                .with("time_zone", period.zoneName())
                .with("start", period.start())
                .with("end", period.end())
                .with("books_start", period.booksStart())
                .with("accepted", accepted)
                .with("closing_id", id));
    }

    /** Gives the number of lines that it has written. */
    long publish() {
        long lines = sql.execute(Query.file("books/publish").with("unpublished", unpublished()));
        sql.execute(Query.file("books/drop-drafts"));
        return lines;
    }
}
