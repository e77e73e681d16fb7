package io.bidlake.local.registry;

/** An error of the REST API, with Confluent's code for it. */
final class ApiError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int code;

    ApiError(int code, String message) {
        super(message);
        this.code = code;
    }

    int code() {
        return code;
    }

    /** A five-digit code starts with its HTTP status. */
    int status() {
        return code > 999 ? code / 100 : code;
    }
}
