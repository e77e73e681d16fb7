package io.bidlake.cli;

import io.bidlake.cli.terminal.Tries;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.watch.reports.Report;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "report",
        description =
                "Makes and sends the latest scheduled run of a report in config/reports.json. The monitor's runs go on as before.")
final class ReportCommand extends DeploymentCommand {
    @Parameters(paramLabel = "REPORT", description = "Its name.")
    private String name = "";

    @Option(names = "--at", paramLabel = "TIME", description = "The last run up to this time, or age such as 2d.")
    private @Nullable Instant at;

    @Override
    int run(Deployment deployment) {
        Instant until = at == null ? Instant.now() : at;
        if (until.isAfter(Instant.now())) {
            throw new Failure("--at is in the future.");
        }
        Tries tries = new Tries();
        Report.FILE.named(deployment.profile(), List.of(name)).values().forEach(report -> {
            try {
                report.prepare(deployment.profile(), name, report.schedule().latest(until))
                        .forEach(tries::make);
            } catch (RuntimeException e) {
                tries.failed(name, e);
            }
        });
        return tries.exitCode();
    }
}
