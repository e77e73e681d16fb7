package io.bidlake.cli;

import static java.util.Objects.requireNonNull;

import io.bidlake.collector.Exchanges;
import io.bidlake.openrtb.mapping.Mappings;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.openrtb.rules.Bots;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.Budgets;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import io.bidlake.settings.terms.PartyDetails;
import io.bidlake.settings.terms.PartyTerms;
import io.bidlake.watch.notifications.Receiver;
import io.bidlake.watch.reports.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** Checks the files in {@code config/}, since the job and the monitor can only log that an edit is bad. */
final class ConfigFaults {
    private static final Map<String, Function<String, Object>> PARSERS = new TreeMap<>(Map.of(
            "job.rules",
            ContentRules::parse,
            "job.columns",
            DeclaredColumns::parse,
            "job.mappings",
            Mappings::parse,
            "job.privacy",
            Consents::parse,
            "job.rates",
            ExchangeRates::parse,
            "books.terms",
            PartyTerms::parse,
            "books.parties",
            PartyDetails::parse,
            "job.budgets",
            Budgets::parse,
            "job.billing",
            text -> Bots.of(BillingPolicy.parse(text).botAddresses())));

    private ConfigFaults() {}

    static List<String> of(Profile profile) {
        List<String> faults = new ArrayList<>();
        PARSERS.forEach((key, parser) -> profile.file(key).ifPresent(file -> {
            try {
                requireNonNull(parser.apply(TextFiles.read(file)));
            } catch (IllegalArgumentException e) {
                faults.add(file + ": " + e.getMessage());
            }
        }));
        Receiver.FILE.fault(profile).ifPresent(faults::add);
        Report.FILE.fault(profile).ifPresent(faults::add);
        Exchanges.fault(profile).ifPresent(faults::add);
        return faults;
    }
}
