package io.bidlake.rules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Measures;
import io.bidlake.schemas.TrackingType;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Refund;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.function.ToLongFunction;

/** Puts US dollars on a joined impression, click or conversion. */
public final class Pricing {
    static final int SCALE = 12;

    /** Sums of more would soon overflow the tables' decimals. */
    private static final BigDecimal TOO_MANY_DOLLARS = BigDecimal.TEN.pow(14);

    private Pricing() {}

    public static void price(Row row, ExchangeRates rates, String defaultCurrency) {
        price(row, rates, defaultCurrency, row);
    }

    /** Gives a reject what its message would have cost, from as much of that as could be read. */
    public static Row priceReject(Row reject, Row read, ExchangeRates rates, String defaultCurrency) {
        Billed kind = Billed.of(read.dataset());
        boolean hasDollars = read.get(Column.SPEND_USD) != null;
        boolean hasPrice = kind.dollars() == Column.SPEND_USD
                && (read.get(kind.amount()) != null || read.hasWarning(Repair.UNREADABLE, kind.amount()));
        if (read.is(Column.IS_TEST) || !(hasDollars || hasPrice)) {
            return reject;
        }
        if (read.get(Column.EVENT_TIMESTAMP) == null) {
            read.set(Column.EVENT_TIMESTAMP, reject.get(Column.RECEIVED_AT));
        }
        price(read, rates, defaultCurrency);
        return reject.set(Column.SPEND_USD, read.get(Column.SPEND_USD))
                .set(
                        Column.CURRENCY,
                        hasDollars ? "USD" : requireNonNullElse(read.text(kind.currency()), defaultCurrency));
    }

    /** A stored row does not lose the rate that it has. */
    static void price(Row row, ExchangeRates rates, String defaultCurrency, Row stored) {
        Billed kind = Billed.of(row.dataset());
        BigDecimal amount = (BigDecimal) row.get(kind.amount());
        if (amount != null && row.get(kind.currency()) == null) {
            row.set(kind.currency(), defaultCurrency).warn(Repair.ASSUMED, kind.currency());
        }
        if (row.dataset() == Dataset.IMPRESSIONS) {
            if (row.get(Column.MULTIPLIER) == null && !OwnColumns.gave(row, Column.MULTIPLIER)) {
                row.set(Column.MULTIPLIER, BigDecimal.ONE);
            }
            // A clearing price is for a thousand impressions.
            amount = amount != null && row.get(Column.MULTIPLIER) instanceof BigDecimal multiplier
                    ? amount.multiply(multiplier).movePointLeft(3)
                    : null;
        }
        if (amount == null) {
            return;
        }
        String currency = requireNonNull(row.text(kind.currency()));
        BigDecimal rate = rates.at(currency, row.eventTime());
        if (rate == null && currency.equals(stored.get(kind.currency()))) {
            rate = (BigDecimal) stored.get(Column.USD_RATE);
        } else if (rates.isStale(currency, row.eventTime())) {
            row.warn(Repair.STALE_RATE, kind.currency());
        }
        BigDecimal dollars = rate == null ? null : amount.multiply(rate).setScale(SCALE, RoundingMode.HALF_EVEN);
        if (dollars == null) {
            row.warn(Repair.NO_RATE, kind.currency());
        } else if (dollars.abs().compareTo(TOO_MANY_DOLLARS) >= 0) {
            row.warn(Repair.UNREADABLE, kind.dollars());
        } else {
            row.set(Column.USD_RATE, rate).set(kind.dollars(), dollars);
        }
    }

    /** What a priced and judged row adds to the metrics. */
    public static Measures measures(Row row) {
        if (row.is(Column.IS_TEST) || Unbillable.HELD.name().equals(row.get(Column.UNBILLABLE_REASON))) {
            return Measures.NONE;
        }
        if (row.dataset() == Dataset.TRACKING_EVENTS) {
            ToLongFunction<TrackingType> count =
                    type -> type.isTypeOf(row) && row.get(Column.UNBILLABLE_REASON) == null ? 1 : 0;
            return Measures.ofViews(
                    count.applyAsLong(TrackingType.START),
                    count.applyAsLong(TrackingType.COMPLETE),
                    count.applyAsLong(TrackingType.VIEWABLE));
        }
        Billed kind = Billed.of(row.dataset());
        boolean hasPrice = row.dataset() == Dataset.IMPRESSIONS || row.get(kind.amount()) != null;
        Measures gross = new Measures(
                row.dataset() == Dataset.IMPRESSIONS ? 1 : 0,
                row.dataset() == Dataset.CLICKS ? 1 : 0,
                row.dataset() == Dataset.CONVERSIONS && !Refund.is(row) ? 1 : 0,
                hasPrice && row.get(kind.dollars()) == null ? 1 : 0,
                requireNonNullElse((BigDecimal) row.get(Column.SPEND_USD), BigDecimal.ZERO),
                requireNonNullElse((BigDecimal) row.get(Column.REVENUE_USD), BigDecimal.ZERO));
        return row.get(Column.UNBILLABLE_REASON) == null ? gross : gross.asUnbillable();
    }
}
