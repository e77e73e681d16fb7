package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.Spans;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Numerals;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * What a plan changes in one table.
 *
 * @param moved how many of the rows go with a new campaign, or to their first
 * @param spend what gross spend changes by, in US dollars
 */
record Correction(Dataset table, Spans days, long rows, long moved, BigDecimal spend, BigDecimal billableSpend) {
    /** Parents first. */
    static List<Correction> of(Sql sql, String plan) {
        Map<Dataset, Correction> byTable = new EnumMap<>(Dataset.class);
        sql.forEachRow(Query.file("settle/summary").with("plan", plan), row -> {
            Dataset table = FactTable.NOTICES.stream()
                    .map(FactTable::dataset)
                    .filter(each -> each.table().equals(row.get(0)))
                    .findFirst()
                    .orElseThrow();
            Instant day = Instant.parse(String.valueOf(row.get(1)));
            byTable.merge(
                    table,
                    new Correction(
                            table,
                            new Spans().add(day, day.plus(Duration.ofDays(1)).minusMillis(1)),
                            (Long) requireNonNull(row.get(2)),
                            (Long) requireNonNull(row.get(3)),
                            (BigDecimal) requireNonNull(row.get(4)),
                            (BigDecimal) requireNonNull(row.get(5))),
                    Correction::plus);
        });
        return List.copyOf(byTable.values());
    }

    Correction plus(Correction other) {
        return new Correction(
                table,
                new Spans().addAll(days).addAll(other.days),
                rows + other.rows,
                moved + other.moved,
                spend.add(other.spend),
                billableSpend.add(other.billableSpend));
    }

    @Override
    public String toString() {
        return Numerals.count(rows) + (rows == 1 ? " row of " : " rows of ") + table.table() + ": "
                + Numerals.count(moved) + " with a new campaign, spend " + signed(spend) + ", billable spend "
                + signed(billableSpend) + ".";
    }

    private static String signed(BigDecimal dollars) {
        return (dollars.signum() < 0 ? "" : "+") + dollars.stripTrailingZeros().toPlainString() + " USD";
    }
}
