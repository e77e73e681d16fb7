package io.bidlake.e2e;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Counts the rows that Trino reads from now on. It keeps asking, since Trino soon forgets a statement. */
final class RowsRead implements AutoCloseable {
    private final TrinoQueries queries;
    private final Predicate<String> counts;
    private final List<JsonNode> earlier;
    private final Map<String, Long> byStatement = new HashMap<>();
    private final ScheduledExecutorService asker = Executors.newSingleThreadScheduledExecutor();

    RowsRead(Stack stack, Predicate<String> counts) {
        this.queries = new TrinoQueries(stack);
        this.counts = counts;
        this.earlier = queries.all();
        asker.scheduleWithFixedDelay(this::total, 4, 4, TimeUnit.SECONDS);
    }

    static long by(Stack stack, Runnable work) {
        try (RowsRead rows = new RowsRead(stack, statement -> true)) {
            work.run();
            return rows.total();
        }
    }

    synchronized long total() {
        queries.since(earlier).stream()
                .filter(query -> counts.test(query.path("query").asText()))
                .forEach(query -> byStatement.put(
                        query.path("queryId").asText(),
                        query.requiredAt("/queryStats/processedInputPositions").asLong()));
        return byStatement.values().stream().mapToLong(Long::longValue).sum();
    }

    @Override
    public void close() {
        asker.shutdown();
    }
}
