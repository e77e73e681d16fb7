package io.bidlake.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.bidlake.cli.services.Deployment;
import io.bidlake.cli.status.Status;
import io.bidlake.cli.status.StatusProbe;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "status",
        description = "Shows the services, their lag and the tables' freshness. Exits 1 if anything is wrong.")
final class StatusCommand extends DeploymentCommand {
    @Option(names = "--json", description = "Print it as JSON.")
    private boolean json;

    @Override
    int run(Deployment deployment) throws IOException {
        Status status = StatusProbe.of(deployment);
        System.out.println(
                json
                        ? new ObjectMapper().writerWithDefaultPrettyPrinter().writeValueAsString(status)
                        : status.toText());
        return status.healthy() ? 0 : 1;
    }
}
