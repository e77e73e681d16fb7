package io.bidlake.books;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.verify.Balances;
import io.bidlake.lake.verify.Balances.Balance;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds the lines of the closed months against the ledger, and against today's facts. */
public final class BooksCheck {
    private BooksCheck() {}

    public static Balances of(Deployment deployment, Sql sql) {
        Ledger ledger = new Ledger(deployment.catalog(), sql);
        if (ledger.closed().isEmpty()) {
            return Balances.NONE;
        }
        Query entries = ledger.entries();
        List<String> faults = new ArrayList<>(sql
                .query(Query.file("books/changed-lines")
                        .with("stored", Query.file("books/stored-lines"))
                        .with("lines", Ledger.linesOf(entries)))
                .stream()
                .map(BooksCheck::describeChange)
                .distinct()
                .toList());
        List<Balance> balances = new ArrayList<>();
        try {
            Valuation valuation = new Valuation(
                    deployment.profile(),
                    sql,
                    ledger.closed(),
                    ledger.last().orElseThrow().end());
            sql.forEachRow(
                    Query.file("books/balances")
                            .with("unbooked", valuation.unbooked(entries))
                            .with("events", valuation.events())
                            .with("entries", entries),
                    row -> balances.add(new Balance(
                            String.valueOf(row.get(0)),
                            dollars(row, 1),
                            dollars(row, 2),
                            dollars(row, 3),
                            dollars(row, 4),
                            dollars(row, 5))));
        } catch (Failure e) {
            faults.add("STATEMENTS: the closed months cannot be held against the facts. " + e.getMessage());
        }
        balances.stream()
                .filter(balance -> !balance.holds())
                .forEach(balance -> faults.add(
                        "STATEMENTS: the charges and adjustments for " + balance.month() + " do not equal its facts."));
        return new Balances(balances, faults);
    }

    private static String describeChange(List<@Nullable Object> row) {
        return Boolean.FALSE.equals(row.get(3))
                ? "STATEMENTS: the lines of " + row.get(0) + " are missing. ./bidlake close " + row.get(0)
                        + " writes them."
                : "STATEMENTS: a line of " + row.get(0) + " for " + row.get(1)
                        + (row.get(2) == null ? "" : ", campaign " + row.get(2))
                        + " was changed, added or removed by hand. Delete that month's lines, and ./bidlake close writes them again.";
    }

    private static BigDecimal dollars(List<@Nullable Object> row, int column) {
        return ((BigDecimal) requireNonNull(row.get(column))).stripTrailingZeros();
    }
}
