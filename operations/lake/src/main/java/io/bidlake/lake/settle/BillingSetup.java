package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.services.Failure;
import io.bidlake.services.changes.Spans;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.Durations;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The files and settings that rows are settled by, which are the job's.
 *
 * @param rates null if the profile names none that can be read here
 * @param attributionWindow null if the profile does not say
 */
public record BillingSetup(
        BillingPolicy policy,
        @Nullable ExchangeRates rates,
        boolean ratesAreExamples,
        @Nullable Duration attributionWindow) {
    public static BillingSetup of(Profile profile) {
        Optional<Path> rates = profile.file("job.rates");
        return new BillingSetup(
                read(profile, "job.billing", BillingPolicy::parse).orElse(BillingPolicy.DEFAULT),
                rates.map(file -> read(file, ExchangeRates::parse)).orElse(null),
                rates.filter(file -> file.endsWith("example-rates.csv")).isPresent(),
                profile.find("job.attribution-window").map(Durations::parse).orElse(null));
    }

    /** Empty if the profile does not have the key. */
    public static <T> Optional<T> read(Profile profile, String key, Function<String, T> parser) {
        return profile.find(key)
                .map(unused -> read(
                        profile.file(key)
                                .orElseThrow(
                                        () -> new Failure("The profile's " + key + " must be a file on this machine.")),
                        parser));
    }

    private static <T> T read(Path file, Function<String, T> parser) {
        try {
            return parser.apply(TextFiles.read(file));
        } catch (IllegalArgumentException e) {
            throw new Failure(file + ": " + e.getMessage(), e);
        }
    }

    /** Those that may be billed from. */
    public ExchangeRates ownRates() {
        return rates == null || ratesAreExamples ? ExchangeRates.NONE : rates;
    }

    /** Changes with anything but the rates that could change a row. */
    String rules() {
        return policy.reasons() + " " + policy.defaultCurrency() + " " + policy.joinWindow() + " " + attributionWindow;
    }

    /** As JSON, each under its day from 1970 and its currency. */
    String ratesIn(Spans spans) {
        Map<String, String> listed = new TreeMap<>();
        ExchangeRates known = requireNonNullElse(rates, ExchangeRates.NONE);
        spans.days()
                .forEach(day -> known.currencies()
                        .forEach(currency -> Optional.ofNullable(
                                        known.at(currency, Duration.ofDays(day).toMillis()))
                                .ifPresent(rate -> listed.put(day + currency, rate.toPlainString()))));
        return PlainJson.write(listed);
    }
}
