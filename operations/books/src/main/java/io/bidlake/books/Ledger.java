package io.bidlake.books;

import io.bidlake.books.charges.Entry;
import io.bidlake.books.charges.Line;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.PlainJson;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** The months that are closed, and what they took into the books. */
final class Ledger {

    /** A table's property for each closed month: retention has deleted what that one booked for the days before this date. */
    static final String EXPIRED_BEFORE = "bidlake.expired-before.";

    private final Catalog catalog;
    private final Sql sql;
    private final List<Period> closed = new ArrayList<>();

    Ledger(Catalog catalog, Sql sql) {
        this.catalog = catalog;
        this.sql = sql;
        if (BookTable.CLOSINGS.exists(catalog)) {
            BookTable.upgrade(catalog);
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

    /** The closed months, and the open ones up to that month. With none closed, they start with the given one. */
    List<Period> periodsUntil(YearMonth month, Period first) {
        List<Period> periods = new ArrayList<>(closed);
        for (Period next = last().map(last -> last.next(first.zone())).orElse(first);
                !next.month().isAfter(month);
                next = next.next(first.zone())) {
            periods.add(next);
        }
        return periods;
    }

    /** The month that is closed next, unless none is closed yet. */
    Optional<YearMonth> next() {
        return last().map(last -> last.month().plusMonths(1));
    }

    /** The closings come last, since they say that the others exist. */
    void createTables() {
        if (closed.isEmpty()) {
            Stream.of(BookTable.LEDGER, BookTable.LINES, BookTable.CLOSINGS).forEach(table -> table.load(catalog));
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

    /** Gives the lines that closed months should have and lack. */
    void forEachUnpublished(Consumer<Line> reader) {
        Rows.forEachParty(
                sql,
                Query.file("books/unpublished").with("entries", entries()),
                (party, rows) -> Line.of(
                                party,
                                rows.stream()
                                        .map(row -> Rows.as(Entry.class, row))
                                        .toList())
                        .forEach(reader));
    }

    /** This closes the month, so entries whose closing is never recorded count for nothing. */
    void record(Period period, String closing, @Nullable String accepted) {
        sql.execute(Query.file("books/record-closing")
                .with("period", period.month())
                .with("time_zone", period.zoneName())
                .with("start", period.start())
                .with("end", period.end())
                .with("books_start", period.booksStart())
                .with("accepted", accepted)
                .with("closing_id", closing));
    }

    /** Gives the number of lines that it has written. */
    long publish(LockedLake lake) {
        try (TableWriter lines = new TableWriter(lake, BookTable.LINES)) {
            forEachUnpublished(lines::add);
            long written = lines.append();
            sql.execute(Query.file("books/drop-drafts"));
            return written;
        }
    }
}
