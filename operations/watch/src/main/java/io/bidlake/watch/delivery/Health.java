package io.bidlake.watch.delivery;

import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How one receiver or report fares, for the metrics and the log. */
public final class Health {
    private final String kind;
    private final String name;
    private final Consumer<String> log;
    private @Nullable String problem;
    private long delivered;
    private long dropped;

    public Health(String kind, String name, Consumer<String> log) {
        this.kind = kind;
        this.name = name;
        this.log = log;
    }

    /** The figures at one moment. */
    public record Reading(String kind, String name, boolean isFailing, long delivered, long dropped) {}

    public synchronized Reading read() {
        return new Reading(kind, name, problem != null, delivered, dropped);
    }

    public void say(String news) {
        log.accept(Instant.now() + " The " + kind + " " + name + " " + PlainText.line(news));
    }

    /** A cause is logged once, however often it recurs. */
    synchronized void failed(String cause) {
        if (!cause.equals(problem)) {
            say("fails, and is tried again: " + cause);
        }
        problem = cause;
    }

    public synchronized void recovered() {
        if (problem != null) {
            say("works again.");
        }
        problem = null;
    }

    synchronized void delivered() {
        delivered++;
    }

    public synchronized void dropped(String what, String cause) {
        say("goes without " + what + ": " + cause);
        dropped++;
        problem = null;
    }
}
