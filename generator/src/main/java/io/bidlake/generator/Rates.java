package io.bidlake.generator;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Where the generator's totals take their exchange rates from. */
@FunctionalInterface
public interface Rates {
    Rates ONLY_DOLLARS = (currency, time) -> currency.equals("USD") ? BigDecimal.ONE : null;

    /** US dollars per unit, or null if there is no rate. */
    @Nullable
    BigDecimal at(String currency, long time);
}
