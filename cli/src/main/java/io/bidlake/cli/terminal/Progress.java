package io.bidlake.cli.terminal;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Shows on standard error that something long is moving: in place on a terminal, and now and then in a log. */
public final class Progress implements AutoCloseable {
    @SuppressWarnings("SystemConsoleNull") // Console.isTerminal is newer than Java 17.
    private static final boolean ON_TERMINAL = System.console() != null;

    private static final long PERIOD_MILLIS = ON_TERMINAL ? 250 : 10_000;
    private static final String CLEAR_LINE = "\r\033[K";

    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final long start = System.nanoTime();
    private final Supplier<String> status;
    private boolean closed;

    public Progress(Supplier<String> status) {
        this.status = status;
        var unused = timer.scheduleAtFixedRate(this::show, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Runs work that says what it is at. */
    public static <T> T of(Function<Consumer<String>, T> work) {
        AtomicReference<String> step = new AtomicReference<>("Starting");
        try (Progress unused = new Progress(() -> String.valueOf(step.get()))) {
            return work.apply(step::set);
        }
    }

    /** Prints a line that stays. */
    public static void say(String line) {
        System.err.println(ON_TERMINAL ? CLEAR_LINE + line : line);
    }

    /** Prints a line of the result, which may hold users' data. */
    public static void report(String line) {
        System.err.print(ON_TERMINAL ? CLEAR_LINE : "");
        TextTable.print(line);
    }

    private synchronized void show() {
        if (!closed) {
            String line = status.get() + " (" + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start) + " s)";
            System.err.print(ON_TERMINAL ? CLEAR_LINE + line : line + "\n");
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        timer.shutdownNow();
        if (ON_TERMINAL) {
            System.err.print(CLEAR_LINE);
        }
    }
}
