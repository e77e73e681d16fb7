package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.SpendLimit;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Numerals;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a plan changes in one table.
 *
 * @param moved how many of the rows go with a new campaign, or to their first
 * @param spend what gross spend changes by, in US dollars
 * @param sizes how much money changes in any way, by day
 */
record Correction(
        Dataset table,
        Map<Instant, BigDecimal> sizes,
        long rows,
        long moved,
        BigDecimal spend,
        BigDecimal billableSpend) {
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
                            Map.of(day, (BigDecimal) requireNonNull(row.get(6))),
                            (Long) requireNonNull(row.get(2)),
                            (Long) requireNonNull(row.get(3)),
                            (BigDecimal) requireNonNull(row.get(4)),
                            (BigDecimal) requireNonNull(row.get(5))),
                    Correction::plus);
        });
        return List.copyOf(byTable.values());
    }

    static Map<Instant, BigDecimal> sizes(List<Correction> corrections) {
        Map<Instant, BigDecimal> all = new TreeMap<>();
        corrections.forEach(
                correction -> correction.sizes().forEach((day, size) -> all.merge(day, size, BigDecimal::add)));
        return all;
    }

    boolean changesMoney() {
        return moved > 0
                || billableSpend.signum() != 0
                || sizes.values().stream().anyMatch(size -> size.signum() != 0);
    }

    Spans days() {
        Spans days = new Spans();
        sizes.keySet().forEach(days::addDay);
        return days;
    }

    Correction plus(Correction other) {
        return new Correction(
                table,
                sizes(List.of(this, other)),
                rows + other.rows,
                moved + other.moved,
                spend.add(other.spend),
                billableSpend.add(other.billableSpend));
    }

    @Override
    public String toString() {
        return Numerals.count(rows) + (rows == 1 ? " row of " : " rows of ") + table.table() + ": "
                + Numerals.count(moved) + " with a new campaign, spend " + SpendLimit.signed(spend)
                + ", billable spend "
                + SpendLimit.signed(billableSpend) + ".";
    }
}
