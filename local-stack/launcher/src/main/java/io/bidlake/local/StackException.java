package io.bidlake.local;

/** A problem that the user can act on. Its message is one sentence, and is all that is shown. */
public final class StackException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public StackException(String message) {
        super(message);
    }

    public StackException(String message, Throwable cause) {
        super(message, cause);
    }
}
