package io.bidlake.openrtb.reading;

import io.bidlake.schemas.RejectReason;

/** A fault in a message. It is ordinary traffic, so it carries no stack trace. */
public final class Rejection extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int MAX_DETAIL_LENGTH = 500;

    private final RejectReason reason;
    private final String detail;

    public Rejection(RejectReason reason, String detail) {
        super(detail, null, false, false);
        this.reason = reason;
        this.detail = detail.substring(0, Math.min(detail.length(), MAX_DETAIL_LENGTH));
    }

    public RejectReason reason() {
        return reason;
    }

    public String detail() {
        return detail;
    }
}
