package io.bidlake.job.billing;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.reading.Repair;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.schemas.Measures;
import io.bidlake.settings.ExchangeRates;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Puts US dollars on a joined impression, click or conversion. */
final class Pricing {
    static final int SCALE = 12;

    private static final int MAX_DIGITS = 28;

    private Pricing() {}

    /** Prices the row, and gives what it adds to the metrics. */
    static Measures price(Row row, ExchangeRates rates) {
        return switch (row.dataset()) {
            case IMPRESSIONS -> {
                // A clearing price is in the currency of the bid, and is for a thousand impressions.
                BigDecimal cost = row.get(Column.WIN_PRICE) instanceof BigDecimal cpm
                                && row.get(Column.MULTIPLIER) instanceof BigDecimal multiplier
                        ? cpm.multiply(multiplier).movePointLeft(3)
                        : null;
                BigDecimal spend = convert(
                        row,
                        cost,
                        Column.WIN_CURRENCY,
                        requireNonNullElse(row.text(Column.BID_CURRENCY), "USD"),
                        Column.SPEND_USD,
                        rates);
                yield new Measures(
                        1, 0, 0, spend == null ? 1 : 0, requireNonNullElse(spend, BigDecimal.ZERO), BigDecimal.ZERO);
            }
            case CLICKS -> {
                BigDecimal spend = convert(
                        row, (BigDecimal) row.get(Column.COST), Column.COST_CURRENCY, "USD", Column.SPEND_USD, rates);
                yield new Measures(
                        0,
                        1,
                        0,
                        spend == null && row.get(Column.COST) != null ? 1 : 0,
                        requireNonNullElse(spend, BigDecimal.ZERO),
                        BigDecimal.ZERO);
            }
            case CONVERSIONS -> {
                BigDecimal revenue = convert(
                        row, (BigDecimal) row.get(Column.AMOUNT), Column.CURRENCY, "USD", Column.REVENUE_USD, rates);
                yield new Measures(
                        0,
                        0,
                        1,
                        revenue == null && row.get(Column.AMOUNT) != null ? 1 : 0,
                        requireNonNullElse((BigDecimal) row.get(Column.SPEND_USD), BigDecimal.ZERO),
                        requireNonNullElse(revenue, BigDecimal.ZERO));
            }
            default -> throw new IllegalArgumentException(row.dataset() + " has no price");
        };
    }

    private static @Nullable BigDecimal convert(
            Row row,
            @Nullable BigDecimal amount,
            Column currencyColumn,
            String defaultCurrency,
            Column dollarColumn,
            ExchangeRates rates) {
        if (amount == null) {
            return null;
        }
        String currency = requireNonNullElse(row.text(currencyColumn), defaultCurrency);
        row.set(currencyColumn, currency);
        BigDecimal rate = rates.at(currency, row.eventTime());
        BigDecimal dollars = rate == null ? null : amount.multiply(rate).setScale(SCALE, RoundingMode.HALF_EVEN);
        if (dollars == null || dollars.precision() > MAX_DIGITS) {
            row.warn(
                    dollars == null
                            ? Repair.NO_RATE.at(currencyColumn.name())
                            : Repair.UNREADABLE.at(dollarColumn.name()));
            return null;
        }
        row.set(Column.USD_RATE, rate).set(dollarColumn, dollars);
        return dollars;
    }
}
