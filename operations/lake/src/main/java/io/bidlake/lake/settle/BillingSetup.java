package io.bidlake.lake.settle;

import io.bidlake.rules.RuleBook;
import io.bidlake.services.Failure;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.Durations;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import io.bidlake.settings.terms.PartyTerms;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Reads the billing files that a profile names. */
public final class BillingSetup {
    /** A round asks several times, and a large file takes seconds to check. */
    private static Map.Entry<String, PartyTerms> lastTerms =
            Map.entry("from_date,party_type,party_id", PartyTerms.NONE);

    private BillingSetup() {}

    private static synchronized PartyTerms terms(String csv) {
        if (!lastTerms.getKey().equals(csv)) {
            lastTerms = Map.entry(csv, PartyTerms.parse(csv));
        }
        return lastTerms.getValue();
    }

    public static RuleBook of(Profile profile) {
        Optional<Path> rates = profile.file("job.rates");
        return new RuleBook(
                read(profile, "job.billing", BillingPolicy::parse).orElse(BillingPolicy.DEFAULT),
                rates.map(file -> read(file, ExchangeRates::parse)).orElse(null),
                profile.find("job.attribution-window").map(Durations::parse).orElse(null),
                read(profile, "books.terms", BillingSetup::terms).orElse(PartyTerms.NONE));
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
