package io.bidlake.services;

/** A problem that the user can act on. Its message is one sentence, and is all that is shown. */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Failure(String message) {
        super(message);
    }

    public Failure(String message, Throwable cause) {
        super(message, cause);
    }
}
