package io.bidlake.watch.delivery;

import io.bidlake.services.Problems;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The work for one receiver or report. Each has a thread of its own, so that none holds up another. */
public abstract class Lane {
    protected final Health health;
    private final CountDownLatch stop = new CountDownLatch(1);

    protected Lane(Health health) {
        this.health = health;
    }

    /** Goes on until the lane is stopped. If it throws, it is called again after a pause. */
    protected abstract void work();

    final void run() {
        int failures = 0;
        while (!isStopped()) {
            try {
                work();
            } catch (RuntimeException e) {
                failures = health.read().isFailing() ? failures + 1 : 1;
                health.failed(Problems.describe(e));
                rest(Outbox.pauseAfter(failures));
            }
        }
    }

    /** A try that is under way ends first, and is recorded. */
    final void stop() {
        stop.countDown();
    }

    protected final boolean isStopped() {
        return stop.getCount() == 0;
    }

    protected final void rest(Duration duration) {
        try {
            var unused = stop.await(duration.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            stop();
        }
    }
}
