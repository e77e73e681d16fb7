package io.bidlake.job.billing;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.reading.Repair;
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
                BigDecimal cost = row.get("win_price") instanceof BigDecimal cpm
                                && row.get("multiplier") instanceof BigDecimal multiplier
                        ? cpm.multiply(multiplier).movePointLeft(3)
                        : null;
                BigDecimal spend = convert(
                        row,
                        cost,
                        "win_currency",
                        requireNonNullElse(row.text("bid_currency"), "USD"),
                        "spend_usd",
                        rates);
                yield new Measures(
                        1, 0, 0, spend == null ? 1 : 0, requireNonNullElse(spend, BigDecimal.ZERO), BigDecimal.ZERO);
            }
            case CLICKS -> {
                BigDecimal spend =
                        convert(row, (BigDecimal) row.get("cost"), "cost_currency", "USD", "spend_usd", rates);
                yield new Measures(
                        0,
                        1,
                        0,
                        spend == null && row.get("cost") != null ? 1 : 0,
                        requireNonNullElse(spend, BigDecimal.ZERO),
                        BigDecimal.ZERO);
            }
            case CONVERSIONS -> {
                BigDecimal revenue =
                        convert(row, (BigDecimal) row.get("amount"), "currency", "USD", "revenue_usd", rates);
                yield new Measures(
                        0,
                        0,
                        1,
                        revenue == null && row.get("amount") != null ? 1 : 0,
                        requireNonNullElse((BigDecimal) row.get("spend_usd"), BigDecimal.ZERO),
                        requireNonNullElse(revenue, BigDecimal.ZERO));
            }
            default -> throw new IllegalArgumentException(row.dataset() + " has no price");
        };
    }

    private static @Nullable BigDecimal convert(
            Row row,
            @Nullable BigDecimal amount,
            String currencyColumn,
            String defaultCurrency,
            String dollarColumn,
            ExchangeRates rates) {
        if (amount == null) {
            return null;
        }
        String currency = requireNonNullElse(row.text(currencyColumn), defaultCurrency);
        row.set(currencyColumn, currency);
        BigDecimal rate = rates.at(currency, row.eventTime());
        BigDecimal dollars = rate == null ? null : amount.multiply(rate).setScale(SCALE, RoundingMode.HALF_EVEN);
        if (dollars == null || dollars.precision() > MAX_DIGITS) {
            row.warn(dollars == null ? Repair.NO_RATE.at(currencyColumn) : Repair.UNREADABLE.at(dollarColumn));
            return null;
        }
        row.set("usd_rate", rate).set(dollarColumn, dollars);
        return dollars;
    }
}
