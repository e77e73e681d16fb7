package io.bidlake.cli;

import io.bidlake.lake.TimeRange;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The days that a command works on. */
final class DayOptions {
    @Option(
            names = "--from",
            paramLabel = "DAY",
            description = "The first day, such as 2030-01-15, in the books' time zone.")
    private @Nullable LocalDate from;

    @Option(names = "--to", paramLabel = "DAY", description = "The last day.")
    private @Nullable LocalDate to;

    /** Null if neither is given. */
    @Nullable
    TimeRange range(Deployment deployment) {
        if (from != null && to != null && to.isBefore(from)) {
            throw new Failure("--to is before --from.");
        }
        return from == null && to == null
                ? null
                : TimeRange.ofDays(
                        from, to, BillingSetup.of(deployment.profile()).policy().timeZone());
    }
}
