package io.bidlake.api.metrics;

import static java.util.Objects.requireNonNull;

import io.bidlake.api.query.Trino;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.apache.iceberg.DataOperations;
import org.apache.iceberg.Snapshot;

/**
 * The recent metrics of every campaign, kept equal to the tables at a cost that follows their commits. Trino sums them
 * once. After that, appended files are read directly, and Trino is asked only what a rewrite has changed.
 */
final class LiveCopy {
    /** Beyond this, it is quicker to start again. */
    private static final int MAX_COMMITS = 60;

    private static final Duration AGING = Duration.ofMinutes(10);

    private final Trino trino;
    private final Executor threads;
    private final Map<String, MetricsTable> tables;
    private final List<CompletableFuture<List<Slice>>> rewrites = new ArrayList<>();
    private RecentMetrics metrics;

    /** Without the tables it reads their view, and cannot follow. */
    LiveCopy(Trino trino, Executor threads, Map<String, MetricsTable> tables, Periods periods) {
        this.trino = trino;
        this.threads = threads;
        this.tables = new HashMap<>(tables);
        this.metrics = new RecentMetrics(RecentMetrics.ALWAYS, periods);
        metrics.add(sums(
                tables.isEmpty()
                        ? RecentMetrics.ALL_ROWS
                        : Query.joined(
                                "UNION ALL",
                                tables.values().stream().map(MetricsTable::rows).toList()),
                periods));
    }

    private List<Slice> sums(Query rows, Periods periods) {
        return trino.queryAtLength(
                periods.select(rows, RecentMetrics.ALWAYS), row -> Slice.read(row, RecentMetrics.ALWAYS.size()));
    }

    RecentMetrics metrics() {
        return metrics;
    }

    /** Takes in the commits up to those states of the tables. False if it cannot, and a new copy is needed. */
    boolean follow(Map<String, MetricsTable> now, Periods wanted) {
        if (now.isEmpty()
                || !now.keySet().equals(tables.keySet())
                || !wanted.midnights().stream().allMatch(metrics.periods()::startAt)
                || rewrites.stream().anyMatch(CompletableFuture::isCompletedExceptionally)) {
            return false;
        }
        if (metrics.periods().minutesSince().plus(AGING).isBefore(wanted.minutesSince())) {
            metrics = metrics.in(wanted);
        }
        for (Map.Entry<String, MetricsTable> table : now.entrySet()) {
            Optional<List<Snapshot>> commits =
                    table.getValue().commitsSince(requireNonNull(tables.get(table.getKey())));
            if (commits.isEmpty() || commits.get().size() > MAX_COMMITS) {
                return false;
            }
            for (Snapshot commit : commits.get()) {
                take(table.getValue(), commit);
                tables.put(table.getKey(), table.getValue().at(commit));
            }
        }
        // Sums can be added in any order, so appends need not wait for Trino.
        for (var pending = rewrites.iterator(); pending.hasNext(); ) {
            CompletableFuture<List<Slice>> rewrite = pending.next();
            if (rewrite.isDone() && !rewrite.isCompletedExceptionally()) {
                pending.remove();
                metrics.add(rewrite.join());
            }
        }
        return true;
    }

    /** A compaction changes no row. */
    private void take(MetricsTable table, Snapshot commit) {
        Periods periods = metrics.periods();
        if (DataOperations.APPEND.equals(commit.operation())) {
            metrics.add(table.appendedBy(commit, periods.first()));
        } else if (!DataOperations.REPLACE.equals(commit.operation())) {
            Query changes = table.changedBy(commit);
            rewrites.add(CompletableFuture.supplyAsync(() -> sums(changes, periods), threads));
        }
    }
}
