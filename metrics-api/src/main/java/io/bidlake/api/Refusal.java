package io.bidlake.api;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** An answer other than success. Its message is for the client. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final @Nullable String parameter;

    public Refusal(int status, String message) {
        this(status, message, null);
    }

    private Refusal(int status, String message, @Nullable String parameter) {
        super(message, null, false, false);
        this.status = status;
        this.parameter = parameter;
    }

    /** The problem goes on from the parameter's name, as in "must be a number". */
    public static Refusal ofParameter(String parameter, String problem) {
        return new Refusal(400, parameter + " " + problem, parameter);
    }

    /** The cause is logged and not shown, since it may name hosts and tables. */
    public static Refusal unavailable(String service, Throwable cause) {
        System.err.println(Instant.now() + " " + service + ": " + cause);
        return new Refusal(503, service + " is not available; try again shortly");
    }

    /** The future's value, or its refusal. */
    public static <T> T await(CompletableFuture<T> answer) {
        try {
            return answer.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof Refusal refusal ? refusal : e;
        }
    }

    public int status() {
        return status;
    }

    public Map<String, String> body() {
        return parameter == null
                ? Map.of("error", requireNonNull(getMessage()))
                : Map.of("error", requireNonNull(getMessage()), "parameter", parameter);
    }
}
