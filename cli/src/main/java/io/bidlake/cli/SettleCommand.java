package io.bidlake.cli;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.lake.sums.Summing;
import io.bidlake.services.Deployment;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "settle",
        description =
                "Joins, attributes and prices events again from the tables, and corrects the rows and metrics that the stream got wrong. Without days it takes whatever has changed since the last time, as upkeep does. Safe to repeat, and while data arrives.")
final class SettleCommand extends DeploymentCommand {
    @Mixin
    private DayOptions days = new DayOptions();

    @Option(names = "--dry-run", description = "Say what would be corrected.")
    private boolean dryRun;

    @Mixin
    private AcceptOption accept = new AcceptOption();

    @Override
    int run(Deployment deployment) {
        TimeRange range = days.range(deployment);
        if (dryRun) {
            print(deployment, lake -> new Settlement(lake).run(range, true, accept.ofCorrections()));
        } else {
            withSums(deployment, lake -> new Settlement(lake).run(range, false, accept.ofCorrections()));
        }
        return 0;
    }

    /** The stored sums follow the work. */
    static void withSums(Deployment deployment, Function<LockedLake, List<String>> work) {
        print(
                deployment,
                lake -> Stream.concat(work.apply(lake).stream(), new Summing(lake).runOrReport().stream())
                        .toList());
    }

    private static void print(Deployment deployment, Function<LockedLake, List<String>> work) {
        List<String> report = Progress.of(status -> LockedLake.afterCatchingUp(deployment, status, work));
        (report.isEmpty() ? List.of("Nothing to correct.") : report).forEach(TextTable::print);
    }
}
