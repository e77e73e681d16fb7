package io.bidlake.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.settle.Bookmark;
import io.bidlake.lake.settle.Provisional;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Sql;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.iceberg.Table;
import org.jspecify.annotations.Nullable;

/** Serves the status to Prometheus, restarts failed Connect tasks, records the connectors' edits, and runs the deliveries. */
public final class Monitor {
    private static final Duration RESTART_PERIOD = Duration.ofSeconds(5);

    /** Scrapes come more often than Trino should be asked. */
    private static final Duration PROVISIONAL_AGE = Duration.ofSeconds(30);

    /** Well within the ten seconds that Prometheus allows a scrape by default. */
    private static final Duration TRINO_PATIENCE = Duration.ofSeconds(3);

    private static final Duration TRINO_SILENCE = Duration.ofMinutes(2);

    /** A router makes tables, and a user drops columns, without any edit of a connector. */
    private static final Duration LANDINGS_AGE = Duration.ofSeconds(30);

    private final Deployment deployment;
    private final Deliveries deliveries;
    private final Supplier<List<String>> otherProblems;
    private final Consumer<String> log;
    private final RecentDoubts doubts = new RecentDoubts();
    private CompletableFuture<@Nullable Provisional> asking = CompletableFuture.completedFuture(null);
    private CompletableFuture<@Nullable Provisional> answered = asking;
    private Instant askedAt = Instant.EPOCH;
    private List<ConnectorConfig> followed = List.of();
    private Instant followedAt = Instant.EPOCH;

    public Monitor(
            Deployment deployment, Deliveries deliveries, Supplier<List<String>> otherProblems, Consumer<String> log) {
        this.deployment = deployment;
        this.deliveries = deliveries;
        this.otherProblems = otherProblems;
        this.log = log;
    }

    /** Returns only when it is interrupted. */
    public void run(String host, int port) throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(host, port), 0);
        server.createContext("/health", exchange -> reply(exchange, "{}".getBytes(UTF_8)));
        server.createContext("/metrics", exchange -> reply(exchange, metrics()));
        server.setExecutor(Executors.newFixedThreadPool(4));
        server.start();
        deliveries.start();
        var unused = Executors.newSingleThreadScheduledExecutor()
                .scheduleWithFixedDelay(this::followEdits, 0, RESTART_PERIOD.toSeconds(), TimeUnit.SECONDS);
        log.accept("Serving metrics at http://" + host + ":" + port + "/metrics");
        while (!Thread.currentThread().isInterrupted()) {
            Polling.pause(RESTART_PERIOD);
            restartFailedTasks();
        }
    }

    private synchronized byte[] metrics() throws IOException {
        return PrometheusText.of(
                StatusProbe.of(deployment, otherProblems.get(), this::provisional), deliveries.readings());
    }

    /** A slow Trino must not cost a scrape all its other metrics, so the last answer, or failure, stands in for a while. */
    private @Nullable Provisional provisional() {
        Instant now = Instant.now();
        if (asking.isCompletedExceptionally()
                || (asking.isDone() && askedAt.plus(PROVISIONAL_AGE).isBefore(now))) {
            answered = asking;
            asking = CompletableFuture.supplyAsync(this::askTrino, work -> new Thread(work, "provisional").start());
            askedAt = now;
        }
        try {
            long left = Duration.between(now, askedAt.plus(TRINO_PATIENCE)).toMillis();
            return asking.copy()
                    .orTimeout(Math.max(0, left), TimeUnit.MILLISECONDS)
                    .join();
        } catch (CompletionException e) {
            if (!(e.getCause() instanceof TimeoutException)) {
                throw e;
            } else if (askedAt.plus(TRINO_SILENCE).isBefore(now)) {
                throw new Failure("Trino has not said what is provisional since " + askedAt + ".", e);
            }
            return answered.join();
        }
    }

    private Provisional askTrino() {
        Landings landings = Landings.stored(deployment.catalog());
        List<Table> tables = FactTable.NOTICES.stream()
                .flatMap(fact -> landings.loadAll(fact.dataset()).stream())
                .toList();
        try (Sql sql = new Sql(deployment);
                Topics topics = new Topics(deployment)) {
            Bookmark bookmark = Bookmark.read(topics);
            return new Provisional(
                    bookmark.until(),
                    bookmark.pending() != null,
                    doubts.at(
                            Instant.now(),
                            tables,
                            times -> Provisional.of(sql, topics, times.condition("received_at"))
                                    .doubts()),
                    List.of());
        }
    }

    private static void reply(HttpExchange exchange, byte[] body) throws IOException {
        try (exchange) {
            exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    /** Connect never does, and the Iceberg sink's tasks fail at any outage of the catalog or the store. */
    private void restartFailedTasks() {
        try {
            ConnectApi connect = deployment.connect();
            for (ConnectApi.Connector connector : connect.connectors().values()) {
                if (connector.hasFailed()) {
                    log.accept(Instant.now() + " Restarting connector " + connector.name() + " after: "
                            + connector.failure());
                    connect.restartFailed(connector.name());
                }
            }
        } catch (Failure e) {
            // Connect itself is away, which the metrics show.
        }
    }

    private void followEdits() {
        try {
            List<ConnectorConfig> sinks = deployment.connect().sinks();
            if (!sinks.isEmpty()
                    && (!sinks.equals(followed) || followedAt.plus(LANDINGS_AGE).isBefore(Instant.now()))) {
                Landings.refreshed(deployment);
                followed = sinks;
                followedAt = Instant.now();
            }
        } catch (RuntimeException e) {
            // A service is away, which the metrics show. Upkeep reports any other cause.
        }
    }
}
