package io.bidlake.job.alerts;

import org.jspecify.annotations.Nullable;

/** More of what a campaign did in one minute. Nobody is billed from it, so its dollars need not be exact. */
public record Activity(
        String campaign,
        @Nullable String advertiser,
        long minute,
        Kind kind,
        long impressions,
        long clicks,
        double spend,
        double billableSpend) {
    /** Minutes are judged at multiples of this. */
    public static final long STEP_MILLIS = 10_000;

    /** Budgets count all kinds, and baselines only the first. */
    public enum Kind {
        ON_TIME,
        LATE,
        CORRECTION
    }

    /** What settlement has added to the billable spend, or taken from it. */
    public static Activity correction(String campaign, @Nullable String advertiser, long minute, double dollars) {
        return new Activity(campaign, advertiser, minute, Kind.CORRECTION, 0, 0, 0, dollars);
    }
}
