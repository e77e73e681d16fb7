package io.bidlake.cli;

import io.bidlake.cli.terminal.StatusReport;
import io.bidlake.services.Deployment;
import io.bidlake.settings.PlainJson;
import io.bidlake.watch.Status;
import io.bidlake.watch.StatusProbe;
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
        Status status = StatusProbe.of(deployment, ConfigFaults.of(deployment.profile()));
        System.out.println(
                json
                        ? PlainJson.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(status)
                        : StatusReport.of(status));
        return status.healthy() ? 0 : 1;
    }
}
