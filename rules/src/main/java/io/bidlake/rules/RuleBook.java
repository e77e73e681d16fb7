package io.bidlake.rules;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.ExchangeRates;
import java.math.BigDecimal;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The files and settings that rows are settled by, which are the job's.
 *
 * @param rates null if none can be read here
 * @param attributionWindow null if the job's is not known
 */
public record RuleBook(
        BillingPolicy policy,
        @Nullable ExchangeRates rates,
        boolean ratesAreExamples,
        @Nullable Duration attributionWindow) {
    /** How far back a conversion looks for its click. */
    public Duration attributionReach() {
        return requireNonNullElse(attributionWindow, Duration.ofHours(24));
    }

    /** Those that may be billed from. */
    public ExchangeRates ownRates() {
        return rates == null || ratesAreExamples ? ExchangeRates.NONE : rates;
    }

    /** No row loses its rate, and made-up rates replace none. */
    Pricing.Rates ratesFor(Row stored) {
        return (currency, time) -> {
            BigDecimal listed = requireNonNullElse(rates, ExchangeRates.NONE).at(currency, time);
            return currency.equals(stored.get(Billed.of(stored.dataset()).currency()))
                            && (listed == null || ratesAreExamples)
                            && stored.get(Column.USD_RATE) instanceof BigDecimal earlier
                    ? earlier
                    : listed;
        };
    }
}
