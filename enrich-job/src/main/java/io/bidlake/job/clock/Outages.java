package io.bidlake.job.clock;

/**
 * Notices that the broker has been away, from a gap between its answers. Producers then hold a backlog, so for a while
 * the end of a partition says nothing about what is yet to be written with earlier times.
 */
final class Outages {
    private static final long SHORTEST = 2_000;
    private static final long LONGEST_CATCH_UP = 15_000;

    private long lastAnswer;
    private long caughtUpAt;

    Outages(long start) {
        lastAnswer = start;
    }

    /** Notes an answer, and says whether producers had had time to catch up when it was asked for: as long as the outage. */
    boolean canTrust(long askedAt, long answeredAt) {
        long silence = answeredAt - lastAnswer;
        lastAnswer = answeredAt;
        if (silence > SHORTEST) {
            caughtUpAt = Math.max(caughtUpAt, answeredAt + Math.min(silence, LONGEST_CATCH_UP));
        }
        return askedAt >= caughtUpAt;
    }
}
