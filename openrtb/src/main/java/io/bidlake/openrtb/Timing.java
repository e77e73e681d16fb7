package io.bidlake.openrtb;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Repair;
import java.time.Duration;

/** When an event happened and when it was received. Lateness compares just these two, so a replay judges it alike. */
record Timing(long eventTime, long receivedAt) {
    private static final long CLOCK_SKEW = Duration.ofMinutes(1).toMillis();
    private static final long LATE = Duration.ofMinutes(5).toMillis();

    static Timing of(Node message, FieldPath eventTime, FieldPath receivedAt, long recordTime) {
        FieldPath deciding = eventTime.first(message) == null ? receivedAt : eventTime;
        if (deciding.first(message) == Node.UNREADABLE) {
            throw new Rejection(
                    RejectReason.INVALID_VALUE,
                    deciding.path()
                            + " cannot be read; write times as ISO 8601, such as 2026-03-04T10:15:30Z, or give a mapping's time_pattern if they hold a whole date");
        }
        long received = notAfter(recordTime, recordTime, receivedAt, message);
        return new Timing(notAfter(received, Math.min(recordTime, received), eventTime, message), received);
    }

    private static long notAfter(long latest, long otherwise, FieldPath path, Node message) {
        if (!(path.first(message) instanceof Long time)) {
            return otherwise;
        }
        if (time > latest + CLOCK_SKEW) {
            message.warn(Repair.IN_THE_FUTURE, path.path());
            return latest;
        }
        return time;
    }

    boolean isLate() {
        return receivedAt - eventTime > LATE;
    }

    void checkNotTooLate(Duration limit) {
        if (receivedAt - eventTime > limit.toMillis()) {
            throw new Rejection(
                    RejectReason.TOO_LATE,
                    "event_timestamp is " + (receivedAt - eventTime) / 1000 + " s before received_at, and the limit is "
                            + limit.toSeconds() + " s");
        }
    }
}
