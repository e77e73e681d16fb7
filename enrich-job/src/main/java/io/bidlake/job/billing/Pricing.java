package io.bidlake.job.billing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.reading.Repair;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.OwnColumns;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.schemas.Measures;
import io.bidlake.settings.ExchangeRates;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Puts US dollars on a joined impression, click or conversion. */
final class Pricing {
    static final int SCALE = 12;

    /** From here on, SQL's decimals could not give the same product. */
    private static final BigDecimal TOO_MANY_DOLLARS = BigDecimal.TEN.pow(14);

    private Pricing() {}

    /** Prices the row, and gives what it adds to the metrics. */
    static Measures price(Row row, ExchangeRates rates, String defaultCurrency) {
        return switch (row.dataset()) {
            case IMPRESSIONS -> {
                assumeCurrency(row, Column.WIN_PRICE, Column.WIN_CURRENCY, defaultCurrency);
                if (row.get(Column.MULTIPLIER) == null && !OwnColumns.gave(row, Column.MULTIPLIER)) {
                    row.set(Column.MULTIPLIER, BigDecimal.ONE);
                }
                // A clearing price is for a thousand impressions.
                BigDecimal cost = row.get(Column.WIN_PRICE) instanceof BigDecimal cpm
                                && row.get(Column.MULTIPLIER) instanceof BigDecimal multiplier
                        ? cpm.multiply(multiplier).movePointLeft(3)
                        : null;
                BigDecimal spend = convert(row, cost, Column.WIN_CURRENCY, Column.SPEND_USD, rates);
                yield new Measures(
                        1, 0, 0, spend == null ? 1 : 0, requireNonNullElse(spend, BigDecimal.ZERO), BigDecimal.ZERO);
            }
            case CLICKS -> {
                assumeCurrency(row, Column.COST, Column.COST_CURRENCY, defaultCurrency);
                BigDecimal spend =
                        convert(row, (BigDecimal) row.get(Column.COST), Column.COST_CURRENCY, Column.SPEND_USD, rates);
                yield new Measures(
                        0,
                        1,
                        0,
                        spend == null && row.get(Column.COST) != null ? 1 : 0,
                        requireNonNullElse(spend, BigDecimal.ZERO),
                        BigDecimal.ZERO);
            }
            case CONVERSIONS -> {
                assumeCurrency(row, Column.AMOUNT, Column.CURRENCY, defaultCurrency);
                BigDecimal revenue =
                        convert(row, (BigDecimal) row.get(Column.AMOUNT), Column.CURRENCY, Column.REVENUE_USD, rates);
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

    private static void assumeCurrency(Row row, Column price, Column currency, String defaultCurrency) {
        if (row.get(price) != null && row.get(currency) == null) {
            row.set(currency, defaultCurrency).warn(Repair.ASSUMED, currency);
        }
    }

    private static @Nullable BigDecimal convert(
            Row row, @Nullable BigDecimal amount, Column currencyColumn, Column dollarColumn, ExchangeRates rates) {
        if (amount == null) {
            return null;
        }
        String currency = requireNonNull(row.text(currencyColumn));
        BigDecimal rate = rates.at(currency, row.eventTime());
        BigDecimal dollars = rate == null ? null : amount.multiply(rate).setScale(SCALE, RoundingMode.HALF_EVEN);
        if (dollars == null || dollars.compareTo(TOO_MANY_DOLLARS) >= 0) {
            row.warn(
                    dollars == null ? Repair.NO_RATE : Repair.UNREADABLE,
                    dollars == null ? currencyColumn : dollarColumn);
            return null;
        }
        row.set(Column.USD_RATE, rate).set(dollarColumn, dollars);
        return dollars;
    }
}
