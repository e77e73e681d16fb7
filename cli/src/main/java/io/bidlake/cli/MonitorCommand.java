package io.bidlake.cli;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.watch.Deliveries;
import io.bidlake.watch.Monitor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "monitor",
        description =
                "Keeps running: serves what status shows as Prometheus metrics, restarts failed Connect tasks, and sends alerts and reports. The local stack runs it.")
final class MonitorCommand extends DeploymentCommand {

    @Option(names = "--port", description = "Default: ${DEFAULT-VALUE}.")
    private int port = 9404;

    @Option(
            names = "--host",
            description = "The address to listen on. The metrics need no credentials. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    @Option(names = "--alerts-topic", paramLabel = "TOPIC", description = "The job's. Default: ${DEFAULT-VALUE}.")
    private String alertsTopic = Dataset.ALERTS.topic();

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
            ((MaintainCommand) maintain.parseArgs(arguments)
                            .subcommand()
                            .commandSpec()
                            .userObject())
                    .check();
            Thread upkeep = new Thread(() -> maintain.execute(arguments), "maintain");
            upkeep.setDaemon(true);
            upkeep.start();
        }
        new Monitor(
                        deployment,
                        new Deliveries(deployment, costSecrecy(deployment), alertsTopic, Progress::say),
                        () -> ConfigFaults.of(deployment.profile()),
                        Progress::say)
                .run(host, port);
        return 0;
    }
}
