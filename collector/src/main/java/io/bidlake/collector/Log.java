package io.bidlake.collector;

import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Logs when something starts to fail and when it works again, and not each attempt. No line has any part of a call. */
final class Log {
    private final String subject;
    private final AtomicReference<@Nullable String> problem = new AtomicReference<>();

    Log(String subject) {
        this.subject = subject;
    }

    static void say(String line) {
        System.err.println(Instant.now() + " " + line);
    }

    void fails(String cause) {
        if (!Objects.equals(problem.getAndSet(cause), cause)) {
            say(subject + " fails: " + cause);
        }
    }

    void works() {
        if (problem.get() != null && problem.getAndSet(null) != null) {
            say(subject + " works again.");
        }
    }
}
