package io.bidlake.job.alerts;

import org.jspecify.annotations.Nullable;

/** More of what a campaign did in one minute. Nobody is billed from it, so its dollars need not be exact. */
public record Activity(
        String campaign,
        @Nullable String advertiser,
        long minute,
        boolean late,
        long impressions,
        long clicks,
        double spend) {
    /** Minutes are judged at multiples of this. */
    public static final long STEP_MILLIS = 10_000;
}
