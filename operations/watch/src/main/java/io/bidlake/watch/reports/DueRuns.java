package io.bidlake.watch.reports;

import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Which run of a report is due. That is the latest, but those that a mail account's quota holds back wait their turn. */
final class DueRuns {
    /** Outlasts a daily quota, and bounds the backlog of an account whose quota is always too small. */
    private static final Duration LONGEST_WAIT = Duration.ofDays(2);

    private final NavigableSet<ZonedDateTime> held = new TreeSet<>();

    /** The run to make now, unless it is done: no run up to that Unix time is due. */
    ZonedDateTime next(long doneUntil, ZonedDateTime latest) {
        held.removeIf(run -> run.toEpochSecond() <= doneUntil || isTooOld(run, latest));
        if (held.isEmpty()) {
            return latest;
        }
        held.add(latest);
        return held.first();
    }

    /** Whether a run that is still undelivered is to be tried further. Runs that come due behind a held one are held too. */
    boolean keeps(ZonedDateTime run, ZonedDateTime latest, boolean hasMetQuota) {
        if (!hasMetQuota && !held.contains(run)) {
            return !latest.isAfter(run);
        }
        held.add(run);
        held.add(latest);
        return !isTooOld(run, latest);
    }

    private static boolean isTooOld(ZonedDateTime run, ZonedDateTime latest) {
        return latest.isAfter(run.plus(LONGEST_WAIT));
    }
}
