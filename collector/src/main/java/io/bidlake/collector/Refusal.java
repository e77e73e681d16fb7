package io.bidlake.collector;

/** Why a call does not count. Its message goes to the caller, and never quotes the call. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final Outcome outcome;

    Refusal(Outcome outcome, String message) {
        // Anybody can cause one, so it must not cost a stack trace.
        super(message, null, false, false);
        this.outcome = outcome;
    }

    Outcome outcome() {
        return outcome;
    }
}
