package io.bidlake.lake.settle;

import io.bidlake.rules.RuleBook;
import io.bidlake.services.Failure;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.Durations;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;

/** Reads the billing files that a profile names. */
public final class BillingSetup {
    private BillingSetup() {}

    public static RuleBook of(Profile profile) {
        Optional<Path> rates = profile.file("job.rates");
        return new RuleBook(
                read(profile, "job.billing", BillingPolicy::parse).orElse(BillingPolicy.DEFAULT),
                rates.map(file -> read(file, ExchangeRates::parse)).orElse(null),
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
}
