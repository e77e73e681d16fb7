package org.apache.iceberg.connect.channel;

import org.apache.iceberg.connect.IcebergSinkConfig;

/** When a task closes its files: as soon as its rows pause, but about once in each commit interval at most. */
final class Pace {
    /** The broker forgets a transactional id that lies unused, and its next transaction would fail the task. */
    static final long KEEP_ALIVE_MILLIS = 60_000;

    /** A checkpoint's rows come in one burst, which has ended after this long without any. */
    private static final long PAUSE_MILLIS = 100;

    /** With this much to spare, a task catches up with checkpoints that come at its own interval. */
    private static final long SLACK_MILLIS = 500;

    private final long interval;
    private final long slot;
    private long closedAt;
    private boolean hasRows;
    private long firstRowAt;
    private long lastRowAt;

    Pace(long intervalMillis) {
        interval = intervalMillis;
        slot = Math.max(1, intervalMillis - SLACK_MILLIS);
    }

    /** Otherwise a new coordinator would skip what was announced before it listened, so tasks must wait to be asked. */
    static boolean appliesTo(IcebergSinkConfig config) {
        return "earliest".equals(config.kafkaProps().get("auto.offset.reset"));
    }

    void onRows(long now) {
        firstRowAt = hasRows ? firstRowAt : now;
        lastRowAt = now;
        hasRows = true;
    }

    void onClosed(long now) {
        hasRows = false;
        closedAt = now;
    }

    /** Zero if it is time. Slots go by the wall clock, so that all tasks of a connector share a commit. */
    long millisLeft(long now) {
        if (now < closedAt) {
            // The clock was set back.
            return 0;
        }
        long due = hasRows
                ? Math.max((closedAt / slot + 1) * slot, Math.min(lastRowAt + PAUSE_MILLIS, firstRowAt + interval))
                : closedAt + KEEP_ALIVE_MILLIS;
        return Math.max(0, due - now);
    }
}
