package io.bidlake.job.billing;

import io.bidlake.job.JobSettings;
import io.bidlake.job.files.WatchedFile;
import io.bidlake.openrtb.rules.Bots;
import io.bidlake.settings.BillingPolicy;
import java.util.function.Supplier;

/** The user's billing policy. It is read whole, so that a fault in one part keeps the earlier version of all. */
public record BillingFile(BillingPolicy policy, Bots bots) {
    public static Supplier<BillingFile> watch(JobSettings settings) {
        return WatchedFile.of(
                settings.files().billing(), text -> of(BillingPolicy.parse(text)), of(BillingPolicy.DEFAULT));
    }

    private static BillingFile of(BillingPolicy policy) {
        return new BillingFile(policy, Bots.of(policy.botAddresses()));
    }
}
