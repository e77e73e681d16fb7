package io.bidlake.cli;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "settle",
        description =
                "Joins, attributes and prices events again from the tables, and corrects the rows and metrics that the stream got wrong. Upkeep runs it too. Safe to repeat, and while data arrives.")
final class SettleCommand extends DeploymentCommand {
    @Option(
            names = "--from",
            paramLabel = "DAY",
            description =
                    "The first day, such as 2030-01-15, in the books' time zone. Without a range: whatever has changed since the last time.")
    private @Nullable LocalDate from;

    @Option(names = "--to", paramLabel = "DAY", description = "The last day.")
    private @Nullable LocalDate to;

    @Option(names = "--dry-run", description = "Say what would be corrected.")
    private boolean dryRun;

    @Override
    int run(Deployment deployment) {
        if (from != null && to != null && to.isBefore(from)) {
            throw new Failure("--to is before --from.");
        }
        settle(deployment, settlement -> settlement.run(from, to, dryRun));
        return 0;
    }

    static void settle(Deployment deployment, Function<Settlement, List<String>> work) {
        List<String> report = Progress.of(status -> Settlement.afterCatchingUp(deployment, status, work));
        (report.isEmpty() ? List.of("Nothing to correct.") : report).forEach(TextTable::print);
    }
}
