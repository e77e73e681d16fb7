package io.bidlake.rules;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.terms.PartyTerms;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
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

        @Nullable Duration attributionWindow,
        PartyTerms terms) {
    /** For a click of that time: by its advertiser's terms, or else the job's. Null if that is not known. */
    @Nullable
    Duration attributionWindow(@Nullable String advertiser, @Nullable String campaign, long clickTime) {
        Duration agreed = advertiser == null || terms.longestWindow().isEmpty()
                ? null
                : terms.attributionWindow(
                        advertiser, campaign, LocalDate.ofInstant(Instant.ofEpochMilli(clickTime), policy.timeZone()));
        return agreed != null ? agreed : attributionWindow;
    }

    /** For the click that a stored conversion is attributed to. */
    @Nullable
    Duration attributionWindowOf(Row conversion) {
        return conversion.get(Column.CLICK_TIMESTAMP) instanceof Long clicked
                ? attributionWindow(conversion.text(Column.ADVERTISER_ID), conversion.text(Column.CAMPAIGN_ID), clicked)
                : null;
    }

    /** How far back any conversion looks for its click. */
    public Duration longestAttribution() {
        return Collections.max(List.of(attributionReach(), terms.longestWindow().orElse(Duration.ZERO)));
    }

    /** How far back one looks whose advertiser's terms do not say. */
    public Duration attributionReach() {
        return requireNonNullElse(attributionWindow, Duration.ofHours(24));
    }

    /** The furthest that a parent can be from its child. */
    public Duration longestReach() {
        return Collections.max(List.of(policy.joinWindow(), longestAttribution()));
    }

    /** None if none can be read here. */
    public ExchangeRates knownRates() {
        return requireNonNullElse(rates, ExchangeRates.NONE);
    }
}
