package io.bidlake.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.bidlake.lake.settle.Provisional;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.landing.Landings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves the status to Prometheus, restarts failed Connect tasks, records the connectors' edits, and runs the deliveries. */
public final class Monitor {
    private static final Duration RESTART_PERIOD = Duration.ofSeconds(5);

    /** Scrapes come more often than Trino should be asked. */
    private static final Duration PROVISIONAL_AGE = Duration.ofSeconds(30);

    /** A router makes tables, and a user drops columns, without any edit of a connector. */
    private static final Duration LANDINGS_AGE = Duration.ofSeconds(30);

    private final Deployment deployment;
    private final Deliveries deliveries;
    private final Supplier<List<String>> otherProblems;
    private final Consumer<String> log;
    private @Nullable Provisional provisional;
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

    private Provisional provisional() {
        if (provisional == null || askedAt.plus(PROVISIONAL_AGE).isBefore(Instant.now())) {
            provisional = StatusProbe.provisional(deployment);
            askedAt = Instant.now();
        }
        return provisional;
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
