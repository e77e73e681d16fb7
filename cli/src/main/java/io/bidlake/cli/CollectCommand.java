package io.bidlake.cli;

import io.bidlake.cli.terminal.Interruption;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.collector.Collector;
import io.bidlake.collector.Proxies;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "collect",
        description = "Keeps running: turns the signed URLs that ads fire into events. The local stack runs it.")
final class CollectCommand extends DeploymentCommand {
    /** Above the minute for which load balancers keep an idle connection. */
    private static final Duration PATIENCE = Duration.ofSeconds(65);

    private static final int LAST_PORT = 65_535;

    @Option(names = "--host", description = "The address to listen on. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    @Option(names = "--port", description = "Default: ${DEFAULT-VALUE}.")
    private int port = 8070;

    @Option(
            names = "--metrics-port",
            paramLabel = "PORT",
            description = "For /metrics, which the public port does not have. Default: the one after --port.")
    private @Nullable Integer metricsPort;

    @Option(
            names = "--spool",
            paramLabel = "DIR",
            required = true,
            description = "Where calls wait for Kafka. It must outlast the process, and be this collector's alone.")
    private Path spool = Path.of("");

    @Option(
            names = "--spool-megabytes",
            paramLabel = "N",
            description = "The spool's limit. Default: ${DEFAULT-VALUE}.")
    private int spoolMegabytes = 1_024;

    @Option(
            names = "--max-connections",
            paramLabel = "N",
            description = "Further callers wait. Default: ${DEFAULT-VALUE}, which fits in 256 MB of heap.")
    private int maxConnections = 4_096;

    @Option(
            names = "--trusted-proxies",
            split = ",",
            paramLabel = "RANGE",
            description = "Addresses or CIDR ranges whose X-Forwarded-For is believed. Default: none.")
    private List<String> proxies = new ArrayList<>();

    @Override
    int run(Deployment deployment) throws IOException, InterruptedException {
        int scrapePort = Objects.requireNonNullElse(metricsPort, port == 0 ? 0 : port + 1);
        if (spoolMegabytes < 1 || maxConnections < 1) {
            throw new Failure("--spool-megabytes and --max-connections must be at least 1.");
        }
        if (Math.min(port, scrapePort) < 0 || Math.max(port, scrapePort) > LAST_PORT) {
            throw new Failure("--port and --metrics-port must be from 0 to " + LAST_PORT + ".");
        }
        Collector collector = new Collector(
                deployment.profile(),
                new Collector.Settings(
                        host,
                        port,
                        scrapePort,
                        spool,
                        (long) spoolMegabytes << 20,
                        maxConnections,
                        PATIENCE,
                        new Proxies(proxies)));
        try (Interruption unused = new Interruption(() -> stop(collector))) {
            Progress.say("Collecting at http://" + host + ":" + collector.port() + ", with metrics on port "
                    + collector.metricsPort());
            Thread.currentThread().join();
        }
        return 0;
    }

    private static void stop(Collector collector) {
        try {
            collector.close();
        } catch (IOException e) {
            System.err.println(Problems.describe(e));
        }
    }
}
