package io.bidlake.cli.apply;

import static java.util.Objects.requireNonNull;

import io.bidlake.cli.services.Deployment;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.settings.Budgets;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.TextFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Checks the files that the local job reads, since the job can only log that an edit is bad. */
public final class JobFileFaults {
    private JobFileFaults() {}

    public static List<String> of(Deployment deployment) {
        List<String> faults = new ArrayList<>();
        deployment
                .stack()
                .ifPresent(stack -> stack.jobFiles().forEach((kind, file) -> {
                    try {
                        Function<String, Object> parser = switch (kind) {
                            case RULES -> ContentRules::parse;
                            case RATES -> ExchangeRates::parse;
                            case BUDGETS -> Budgets::parse;
                        };
                        requireNonNull(parser.apply(TextFiles.read(file)));
                    } catch (IllegalArgumentException e) {
                        faults.add(file + ": " + e.getMessage());
                    }
                }));
        return faults;
    }
}
