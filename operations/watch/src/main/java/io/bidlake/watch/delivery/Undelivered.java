package io.bidlake.watch.delivery;

import java.time.Duration;

/** A try that failed. It has no cause attached, since those of HTTP and mail clients may quote a secret. */
public final class Undelivered extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** What the failure says of the next try. */
    public enum Kind {
        /** No message would get through now. */
        OUTAGE,
        /** An outage of a mail account that has sent all that it may, which ends by itself. */
        OVER_QUOTA,
        /** The receiver failed on this message, which may be the fault of either. */
        ERROR,
        /** The receiver says that it will never take this message. */
        REFUSAL
    }

    private final Kind kind;
    private final Duration retryAfter;

    public Undelivered(Kind kind, String problem) {
        this(kind, problem, Duration.ZERO);
    }

    Undelivered(Kind kind, String problem, Duration retryAfter) {
        super(problem);
        this.kind = kind;
        this.retryAfter = retryAfter;
    }

    public Kind kind() {
        return kind;
    }

    /** How long the receiver has asked to be left alone. */
    public Duration retryAfter() {
        return retryAfter;
    }
}
