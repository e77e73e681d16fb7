package io.bidlake.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.bidlake.lake.settle.Provisional;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.connect.ConnectApi;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves the status to Prometheus, and restarts failed Connect tasks. */
public final class Monitor {
    private static final Duration RESTART_PERIOD = Duration.ofSeconds(5);

    /** Scrapes come more often than Trino should be asked. */
    private static final Duration PROVISIONAL_AGE = Duration.ofSeconds(30);

    private final Deployment deployment;
    private final Supplier<List<String>> otherProblems;
    private final Consumer<String> log;
    private @Nullable Provisional provisional;
    private Instant askedAt = Instant.EPOCH;

    public Monitor(Deployment deployment, Supplier<List<String>> otherProblems, Consumer<String> log) {
        this.deployment = deployment;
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
        log.accept("Serving metrics at http://" + host + ":" + port + "/metrics");
        while (!Thread.currentThread().isInterrupted()) {
            Polling.pause(RESTART_PERIOD);
            restartFailedTasks();
        }
    }

    private synchronized byte[] metrics() throws IOException {
        return PrometheusText.of(StatusProbe.of(deployment, otherProblems.get(), this::provisional));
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
}
