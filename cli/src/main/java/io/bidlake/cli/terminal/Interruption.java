package io.bidlake.cli.terminal;

/** Runs a clean-up when Ctrl-C, or a kill, ends the command before this is closed. */
public final class Interruption implements AutoCloseable {
    private final Thread hook;

    public Interruption(Runnable cleanUp) {
        hook = new Thread(cleanUp, "clean-up");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    @Override
    public void close() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException e) {
            // The clean-up has begun, and the JVM waits for it.
        }
    }
}
