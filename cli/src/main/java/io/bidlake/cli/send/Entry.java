package io.bidlake.cli.send;

import io.bidlake.job.reading.Rejection;
import io.bidlake.schemas.RejectReason;
import org.jspecify.annotations.Nullable;

/**
 * One event of a file.
 *
 * @param where its place in the file, such as {@code line 7}
 * @param payload the message for Kafka
 * @param refusal why the file's reader could make no message of it, if so
 */
public record Entry(String where, byte[] payload, @Nullable Rejection refusal) {
    static Entry of(String where, byte[] payload) {
        return new Entry(where, payload, null);
    }

    static Entry refused(String where, RejectReason reason, String detail) {
        return new Entry(where, new byte[0], new Rejection(reason, detail));
    }
}
