package io.bidlake.job.alerts;

/** More of what a campaign did in one minute. Nobody is billed from it, so its dollars need not be exact. */
public record Activity(String campaign, long minute, boolean late, long impressions, long clicks, double spend) {
    /** Minutes are judged at multiples of this. */
    public static final long STEP_MILLIS = 10_000;
}
