package io.bidlake.watch.delivery;

/** A try that failed. It has no cause attached, since those of HTTP and mail clients may quote a secret. */
public final class Undelivered extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** What the failure says of the next try. */
    public enum Kind {
        /** No message would get through now. */
        OUTAGE,
        /** The receiver failed on this message, which may be the fault of either. */
        ERROR,
        /** The receiver says that it will never take this message. */
        REFUSAL
    }

    private final Kind kind;

    public Undelivered(Kind kind, String problem) {
        super(problem);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
