package io.bidlake.job.alerts;

/** A day's billable spend of one advertiser's campaign, and the marks of its budget that were reported. */
final class Tally {
    private static final double UNKNOWN_BUDGET = 0;

    double spend;
    /** The one that the two marks are of. */
    double budget = UNKNOWN_BUDGET;

    boolean isWarned;
    boolean isExhausted;

    /** A changed budget has marks of its own. */
    boolean hasReported(boolean critical, double currentBudget) {
        if (budget != UNKNOWN_BUDGET && budget != currentBudget) {
            isWarned = false;
            isExhausted = false;
        }
        budget = currentBudget;
        return critical ? isExhausted : isWarned;
    }

    /** A jump past both marks gives only the critical alert. */
    void report(boolean critical) {
        isWarned = true;
        isExhausted = critical;
    }
}
