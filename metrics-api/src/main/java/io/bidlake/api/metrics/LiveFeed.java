package io.bidlake.api.metrics;

import static java.util.Objects.requireNonNull;

import io.bidlake.api.Refusal;
import io.bidlake.api.query.Freshness;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Lake;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Trino;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.landing.Landings;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** Keeps a {@link LiveCopy} up to date for as long as it is asked for, so that a reader waits only for the first. */
final class LiveFeed {
    private static final Duration PAUSE = Duration.ofMillis(500);
    /** Between two copies, where one cannot follow the tables. */
    private static final Duration PAUSE_WITHOUT_TABLES = Duration.ofSeconds(3);

    private static final Duration RELISTING = Duration.ofSeconds(30);
    private static final Duration IDLE = Duration.ofMinutes(5);
    private static final Duration LONGEST_FAILURE = Duration.ofSeconds(12);

    private final Trino trino;
    private final Lake lake;
    private final Freshness freshness;
    private final Executor threads;
    private final Set<ZoneId> zones = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Measured<RecentMetrics> latest;
    private volatile long askedAt;
    /** Completes with the next round. Null while none is coming. */
    private @Nullable CompletableFuture<Void> round;

    private @Nullable RuntimeException failure;

    // The rounds' own.
    private @Nullable LiveCopy copy;
    private List<String> names = List.of();
    private Instant listedAt = Instant.MIN;

    LiveFeed(Trino trino, Lake lake, Freshness freshness, Executor threads) {
        this.trino = trino;
        this.lake = lake;
        this.freshness = freshness;
        this.threads = threads;
    }

    /** With a period that starts at the zone's last midnight. */
    Measured<RecentMetrics> withToday(ZoneId zone) {
        zones.add(zone);
        askedAt = System.nanoTime();
        Measured<RecentMetrics> known = atHand(zone);
        while (known == null) {
            if (!Refusal.await(nextRound()
                    .thenApply(unused -> true)
                    .completeOnTimeout(false, Trino.LONGEST_QUERY.toSeconds(), TimeUnit.SECONDS))) {
                throw new Refusal(503, "The live figures are still being summed; try again shortly");
            }
            known = atHand(zone);
        }
        return known;
    }

    @Nullable
    Measured<RecentMetrics> atHand(ZoneId zone) {
        Measured<RecentMetrics> known = latest;
        return known != null && known.value().periods().startAt(Granularity.DAY.floor(Instant.now(), zone))
                ? known
                : null;
    }

    private synchronized CompletableFuture<Void> nextRound() {
        if (failure != null) {
            throw failure;
        }
        if (round == null) {
            round = new CompletableFuture<>();
            threads.execute(this::runWhileAsked);
        }
        return round;
    }

    private void runWhileAsked() {
        Instant renewedAt = Instant.now();
        try {
            while (System.nanoTime() - askedAt < IDLE.toNanos()
                    && !Thread.currentThread().isInterrupted()) {
                try {
                    latest = freshness.measured(this::renew);
                    renewedAt = Instant.now();
                    endRound(null);
                } catch (RuntimeException e) {
                    latest = renewedAt.plus(LONGEST_FAILURE).isBefore(Instant.now()) ? null : latest;
                    endRound(e);
                }
                LockSupport.parkNanos((copy == null ? PAUSE_WITHOUT_TABLES : PAUSE).toNanos());
            }
        } finally {
            stop();
        }
    }

    private synchronized void endRound(@Nullable RuntimeException outcome) {
        failure = outcome;
        requireNonNull(round).complete(null);
        round = new CompletableFuture<>();
    }

    private synchronized void stop() {
        latest = null;
        copy = null;
        failure = null;
        requireNonNull(round)
                .completeExceptionally(new Refusal(503, "The live figures were interrupted; try again shortly"));
        round = null;
    }

    private RecentMetrics renew() {
        Periods periods = Periods.forDaysIn(zones, Instant.now());
        Map<String, MetricsTable> tables = lake.read(this::tables).orElse(Map.of());
        LiveCopy known = copy;
        copy = null;
        if (known != null && lake.read(unused -> known.follow(tables, periods)).orElse(false)) {
            copy = known;
            return known.metrics();
        }
        LiveCopy fresh = new LiveCopy(trino, threads, tables, periods);
        copy = tables.isEmpty() ? null : fresh;
        return fresh.metrics();
    }

    private Map<String, MetricsTable> tables(Catalog catalog) {
        if (listedAt.plus(RELISTING).isBefore(Instant.now())) {
            names = Landings.stored(catalog).tables(Dataset.METRIC_DELTAS);
            listedAt = Instant.now();
        }
        return names.stream().collect(Collectors.toMap(Function.identity(), name -> MetricsTable.now(catalog, name)));
    }
}
