package io.bidlake.rules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Measures;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Puts US dollars on a joined impression, click or conversion. */
public final class Pricing {
    private static final int SCALE = 12;

    /** Sums of more would soon overflow the tables' decimals. */
    private static final BigDecimal TOO_MANY_DOLLARS = BigDecimal.TEN.pow(14);

    /** Dollars per unit of a currency at a time, if that is known. */
    @FunctionalInterface
    public interface Rates {
        @Nullable
        BigDecimal at(String currency, long time);
    }

    private Pricing() {}

    public static void price(Row row, Rates rates, String defaultCurrency) {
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
        BigDecimal rate = rates.at(requireNonNull(row.text(kind.currency())), row.eventTime());
        BigDecimal dollars = rate == null ? null : amount.multiply(rate).setScale(SCALE, RoundingMode.HALF_EVEN);
        if (dollars == null) {
            row.warn(Repair.NO_RATE, kind.currency());
        } else if (dollars.compareTo(TOO_MANY_DOLLARS) >= 0) {
            row.warn(Repair.UNREADABLE, kind.dollars());
        } else {
            row.set(Column.USD_RATE, rate).set(kind.dollars(), dollars);
        }
    }

    /** What a priced and judged row adds to the metrics. */
    public static Measures measures(Row row) {
        if (row.is(Column.IS_TEST)) {
            return Measures.NONE;
        }
        Billed kind = Billed.of(row.dataset());
        boolean hasPrice = row.dataset() == Dataset.IMPRESSIONS || row.get(kind.amount()) != null;
        Measures gross = new Measures(
                row.dataset() == Dataset.IMPRESSIONS ? 1 : 0,
                row.dataset() == Dataset.CLICKS ? 1 : 0,
                row.dataset() == Dataset.CONVERSIONS ? 1 : 0,
                hasPrice && row.get(kind.dollars()) == null ? 1 : 0,
                requireNonNullElse((BigDecimal) row.get(Column.SPEND_USD), BigDecimal.ZERO),
                requireNonNullElse((BigDecimal) row.get(Column.REVENUE_USD), BigDecimal.ZERO));
        return row.get(Column.UNBILLABLE_REASON) == null ? gross : gross.asUnbillable();
    }
}
