package io.bidlake.cli;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.books.BooksCheck;
import io.bidlake.cli.terminal.AuditReport;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.verify.Verification;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "verify",
        description =
                "Waits for the pipeline to catch up, then proves that every raw message is in the tables exactly once and that the metrics equal the facts. Exits 1 if not. Without days it reads all history.")
final class VerifyCommand extends DeploymentCommand {

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "How long to wait for a pipeline that is behind and does not move. Default: 90s.")
    private Duration patience = CatchUp.PATIENCE;

    @Mixin
    private DayOptions days = new DayOptions();

    @Override
    int run(Deployment deployment) {
        TimeRange times = requireNonNullElse(days.range(deployment), TimeRange.ALL);
        return AuditReport.print(
                Progress.of(status -> new Verification(deployment, patience, status).of(times, BooksCheck::of)));
    }
}
