package io.bidlake.openrtb.reading;

import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;

/** Enforces each {@link Limit}. */
public final class Limits {
    private Limits() {}

    public static void check(Limit limit, long actual, String what) {
        if (actual > limit.max()) {
            throw new Rejection(RejectReason.TOO_LARGE, limit.exceededBy(what));
        }
    }
}
