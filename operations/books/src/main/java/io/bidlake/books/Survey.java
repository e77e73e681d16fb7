package io.bidlake.books;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.DeletedDays;
import io.bidlake.lake.settle.RejectedMoney;
import io.bidlake.rules.RuleBook;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** The days and rates that the events of a valuation have, and what among them cannot be billed. */
final class Survey {
    /** The events of a month, a UTC day, a currency and a rate. All but the held ones and the last are billable. */
    record Batch(
            YearMonth month,
            LocalDate day,
            @Nullable String currency,
            @Nullable BigDecimal rate,
            long events,

            long unpriced,
            long ownerless,
            long ownerlessConversions,
            BigDecimal ownerlessSpend,
            BigDecimal spendWithoutPublisher,
            long held,
            BigDecimal heldSpend,
            Recent recent,
            long refundsWithoutOrder,
            long viewsWithoutImpression) {}

    /** Of the billable ones, those that were received since the last closing. */
    record Recent(long events, long unpriced, long ownerless, BigDecimal ownerlessSpend) {}

    private final Valuation valuation;
    private final List<Batch> batches = new ArrayList<>();

    Survey(Sql sql, Valuation valuation) {
        this.valuation = valuation;
        sql.forEachRow(
                Query.file("books/survey")
                        .with("events", valuation.events())
                        .with("period", valuation.last().month())
                        .with("counted", RejectedMoney.counted(valuation.terms())),
                row -> batches.add(new Batch(
                        YearMonth.parse(String.valueOf(row.get(0))),
                        LocalDate.parse(String.valueOf(row.get(1))),
                        (String) row.get(2),
                        (BigDecimal) row.get(3),
                        (Long) requireNonNull(row.get(4)),
                        (Long) requireNonNull(row.get(5)),
                        (Long) requireNonNull(row.get(6)),
                        (Long) requireNonNull(row.get(7)),
                        (BigDecimal) requireNonNull(row.get(8)),
                        (BigDecimal) requireNonNull(row.get(9)),
                        (Long) requireNonNull(row.get(10)),
                        (BigDecimal) requireNonNull(row.get(11)),
                        new Recent(
                                (Long) requireNonNull(row.get(12)),
                                (Long) requireNonNull(row.get(13)),
                                (Long) requireNonNull(row.get(14)),
                                (BigDecimal) requireNonNull(row.get(15))),
                        (Long) requireNonNull(row.get(16)),
                        (Long) requireNonNull(row.get(17)))));
    }

    /** Those with billable events, oldest first. */
    List<Batch> billable() {
        return batches.stream().filter(batch -> batch.events() > 0).toList();
    }

    Doubts doubts(Catalog catalog) {
        return Doubts.in(batches, this::isStale, new DeletedDays(Landings.stored(catalog)).end());
    }

    List<Batch> all() {
        return batches;
    }

    RuleBook rules() {
        return valuation.rules();
    }

    boolean isStale(@Nullable String currency, LocalDate day) {
        return currency != null && valuation.rates().isStale(currency, startOf(day));
    }

    /** From the user's own file. */
    @Nullable
    BigDecimal rate(String currency, LocalDate day) {
        return valuation.rates().at(currency, startOf(day));
    }

    private static long startOf(LocalDate day) {
        return day.atStartOfDay(ZoneOffset.UTC).toInstant().toEpochMilli();
    }
}
