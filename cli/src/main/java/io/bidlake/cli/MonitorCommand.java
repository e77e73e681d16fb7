package io.bidlake.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.bidlake.cli.services.ConnectApi;
import io.bidlake.cli.services.Deployment;
import io.bidlake.cli.status.PrometheusText;
import io.bidlake.cli.status.StatusProbe;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.local.Polling;
import io.bidlake.local.StackException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "monitor",
        description =
                "Keeps running: serves what status shows as Prometheus metrics, and restarts failed Connect tasks. The local stack runs it.")
final class MonitorCommand extends DeploymentCommand {
    private static final Duration RESTART_PERIOD = Duration.ofSeconds(5);

    @Option(names = "--port", description = "Default: ${DEFAULT-VALUE}.")
    private int port = 9404;

    @Option(
            names = "--host",
            description = "The address to listen on. The metrics need no credentials. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    @Parameters(
            paramLabel = "MAINTAIN_OPTION",
            description = "After --, options for a maintain to run beside it, such as: -- --every 5m")
    private List<String> maintainOptions = new ArrayList<>();

    @Override
    int run(Deployment deployment) throws IOException {
        if (!maintainOptions.isEmpty()) {
            CommandLine maintain = Bidlake.commandLine(new Bidlake()).setOverwrittenOptionsAllowed(true);
            String[] arguments = Stream.of(Stream.of("maintain"), profileOption().stream(), maintainOptions.stream())
                    .flatMap(Function.identity())
                    .toArray(String[]::new);
            maintain.parseArgs(arguments);
            Thread upkeep = new Thread(() -> maintain.execute(arguments), "maintain");
            upkeep.setDaemon(true);
            upkeep.start();
        }
        HttpServer server = HttpServer.create(new InetSocketAddress(host, port), 0);
        server.createContext("/health", exchange -> reply(exchange, "{}".getBytes(UTF_8)));
        server.createContext("/metrics", exchange -> reply(exchange, metrics(deployment)));
        server.setExecutor(Executors.newFixedThreadPool(4));
        server.start();
        Progress.say("Serving metrics at http://" + host + ":" + port + "/metrics");
        while (!Thread.currentThread().isInterrupted()) {
            Polling.pause(RESTART_PERIOD);
            restartFailedTasks(deployment);
        }
        return 0;
    }

    private synchronized byte[] metrics(Deployment deployment) throws IOException {
        return PrometheusText.of(StatusProbe.of(deployment));
    }

    private static void reply(HttpExchange exchange, byte[] body) throws IOException {
        try (exchange) {
            exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    /** Connect never does, and the Iceberg sink's tasks fail at any outage of the catalog or the store. */
    private static void restartFailedTasks(Deployment deployment) {
        try {
            ConnectApi connect = deployment.connect();
            for (ConnectApi.Connector connector : connect.connectors().values()) {
                if (connector.hasFailed()) {
                    Progress.say(Instant.now() + " Restarting connector " + connector.name() + " after: "
                            + connector.failure());
                    connect.restartFailed(connector.name());
                }
            }
        } catch (StackException e) {
            // Connect itself is away, which the metrics show.
        }
    }
}
