package io.bidlake.e2e;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * {@code settle} and {@code maintain}, which settles too, in turn. A round may fail, since faults strike it too, but it
 * may not hang.
 */
final class SteadySettling implements AutoCloseable {
    private static final int PAUSE_SECONDS = 30;

    /** Events are up to an hour late, so the last rounds take that whole hour. */
    private static final Duration PATIENCE = Duration.ofMinutes(20);

    private final Stack stack;
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final CompletableFuture<List<Shell.Result>> rounds;

    SteadySettling(Stack stack) {
        this.stack = stack;
        this.rounds = CompletableFuture.supplyAsync(this::repeat, work -> new Thread(work, "settling").start());
    }

    private Shell.Result run(Object... command) {
        return stack.shell().startBidlake(command).finish(PATIENCE);
    }

    private List<Shell.Result> repeat() {
        List<Shell.Result> results = new ArrayList<>();
        try {
            do {
                Shell.Result round = results.size() % 2 == 0 ? run("settle") : run("maintain", "--keep-snapshots=1m");
                System.out.println("SETTLED with " + round.exitCode() + ": "
                        + (round.exitCode() == 0 ? round.out() : round.err()).strip());
                results.add(round);
            } while (!stopped.await(PAUSE_SECONDS, TimeUnit.SECONDS));
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
        return results;
    }

    /** Ends with a round that must succeed, and that finishes any which a fault has cut short. Counts the earlier successes. */
    long stop() {
        close();
        List<Shell.Result> all = rounds.join();
        long successes = all.stream().filter(round -> round.exitCode() == 0).count();
        System.out.println("FIGURE " + successes + " of " + all.size() + " rounds of settle and maintain succeeded");
        run("settle").ok();
        return successes;
    }

    @Override
    public void close() {
        stopped.countDown();
        // Its failure is for stop to throw.
        rounds.exceptionally(failure -> null).join();
    }
}
