package io.bidlake.job.clock;

import io.bidlake.settings.OffsetNote;

/**
 * How far one partition has come in Kafka record time. It follows the records, and while the partition is read to its
 * end it follows the wall clock, since whatever is written next will be stamped later than that.
 */
final class PartitionClock {
    /** How far behind a record's time, or the wall clock, the next record's time may be expected. */
    static final long DISORDER = 1_000;

    private static final long CLOCK_SKEW = 60_000;

    private volatile long nextOffset;
    private long now = Long.MIN_VALUE;
    private long previousRecordTime = Long.MIN_VALUE;
    private long lastTime = OffsetNote.NO_TIME;

    PartitionClock(long nextOffset) {
        this.nextOffset = nextOffset;
    }

    long nextOffset() {
        return nextOffset;
    }

    /** The Kafka time of the last record, as it was given. */
    long lastTime() {
        return lastTime;
    }

    long now() {
        return now;
    }

    /** Notes a record and returns its time, or the partition's own if the record has none or one in the future. */
    long onRecord(long offset, long recordTime, long wallClock) {
        nextOffset = offset + 1;
        lastTime = recordTime;
        if (recordTime <= 0 || recordTime > wallClock + CLOCK_SKEW) {
            return now == Long.MIN_VALUE ? wallClock : now + DISORDER;
        }
        // It takes two records in a row to move the clock, so one stray time cannot.
        if (previousRecordTime != Long.MIN_VALUE) {
            advanceTo(Math.min(wallClock, Math.min(previousRecordTime, recordTime)));
        }
        previousRecordTime = recordTime;
        return recordTime;
    }

    /** Notes that at that wall-clock time the partition held no record from that offset on. */
    void onEnd(long endOffset, long wallClock) {
        if (nextOffset >= endOffset) {
            advanceTo(wallClock);
        }
    }

    private void advanceTo(long time) {
        now = Math.max(now, time - DISORDER);
    }
}
