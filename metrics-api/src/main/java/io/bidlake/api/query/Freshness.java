package io.bidlake.api.query;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Knows up to when the metrics table is complete. It measures only while someone asks, and never holds them up for long. */
public final class Freshness {
    private static final Duration REUSE = Duration.ofSeconds(2);
    private static final Duration PATIENCE = Duration.ofSeconds(4);
    private static final Duration KAFKA_SILENCE = Duration.ofSeconds(10);

    private final Supplier<Duration> backlogAge;
    private final Executor threads;
    private CompletableFuture<Void> measuring = CompletableFuture.completedFuture(null);
    private CompletableFuture<Void> awaited = measuring;
    private volatile Instant measuredAt = Instant.MIN;
    private volatile @Nullable Instant completeUntil;

    public Freshness(Supplier<Duration> backlogAge, Executor threads) {
        this.backlogAge = backlogAge;
        this.threads = threads;
    }

    /** The value is read after the measurement, so it is at least that fresh. While Kafka is away, the last one ages. */
    public <T> Measured<T> measured(Supplier<T> value) {
        CompletableFuture<Void> outcome = measure();
        if (!reachesKafka()) {
            outcome.join();
        }
        Instant known = completeUntil;
        return new Measured<>(value.get(), known);
    }

    /** Whether it has lately. */
    public boolean reachesKafka() {
        return measuredAt.plus(KAFKA_SILENCE).isAfter(Instant.now());
    }

    /** Starts a measurement if one is due. The result completes with it, or once it has taken too long to wait for. */
    private synchronized CompletableFuture<Void> measure() {
        if (measuring.isDone() && measuredAt.plus(REUSE).isBefore(Instant.now())) {
            measuring = CompletableFuture.runAsync(
                            () -> {
                                Instant start = Instant.now();
                                completeUntil = start.minus(backlogAge.get()).truncatedTo(ChronoUnit.MILLIS);
                                measuredAt = start;
                            },
                            threads)
                    .exceptionally(failure -> {
                        measuredAt = Instant.MIN;
                        return null;
                    });
            awaited = measuring.copy().completeOnTimeout(null, PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        }
        return awaited;
    }
}
