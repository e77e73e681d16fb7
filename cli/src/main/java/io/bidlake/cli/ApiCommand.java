package io.bidlake.cli;

import io.bidlake.api.Backends;
import io.bidlake.api.MetricsApi;
import io.bidlake.api.http.Access;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.services.Deployment;
import io.bidlake.watch.MetricsBacklog;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "api",
        description = "Keeps running: serves the metrics API and the dashboard. The local stack runs it.")
final class ApiCommand extends DeploymentCommand {
    @Option(names = "--port", description = "Default: ${DEFAULT-VALUE}.")
    private int port = 8090;

    @Option(
            names = "--host",
            description = "The address to listen on. Any but loopback takes --tokens. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    @Option(
            names = "--tokens",
            paramLabel = "FILE",
            description =
                    "Bearer tokens, one to a line. An advertiser's id after a token limits it to reading that advertiser's campaigns. A line such as 'publisher TOKEN ID' is a publisher's.")
    private @Nullable Path tokens;

    @Override
    int run(Deployment deployment) throws IOException, InterruptedException {
        Access access = tokens == null ? Access.OPEN : Access.read(tokens);
        Backends backends = new Backends(
                URI.create(deployment.profile().get("trino.url")),
                deployment::openTrino,
                deployment::newProducer,
                new MetricsBacklog(deployment)::age,
                deployment::catalog,
                costSecrecy(deployment));
        try (MetricsApi api = new MetricsApi(backends, access, host, port)) {
            Progress.say("Serving the API and the dashboard at http://" + host + ":" + api.port());
            Thread.currentThread().join();
        }
        return 0;
    }
}
