package io.bidlake.rules;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.ExchangeRates;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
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

        @Nullable Duration attributionWindow) {
    /** How far back a conversion looks for its click. */
    public Duration attributionReach() {
        return requireNonNullElse(attributionWindow, Duration.ofHours(24));
    }

    /** The furthest that a parent can be from its child. */
    public Duration longestReach() {
        return Collections.max(List.of(policy.joinWindow(), attributionReach()));
    }

    /** None if none can be read here. */
    public ExchangeRates knownRates() {
        return requireNonNullElse(rates, ExchangeRates.NONE);
    }
}
