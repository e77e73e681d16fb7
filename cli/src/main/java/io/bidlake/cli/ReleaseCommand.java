package io.bidlake.cli;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.lake.TimeRange;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.lake.settle.Voids;
import io.bidlake.services.Deployment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "release",
        description =
                "Bills the events that are HELD because retention had deleted the facts of their day. Nothing shows whether they were billed before, so be sure that they are new.")
final class ReleaseCommand extends DeploymentCommand {
    @Mixin
    private DayOptions days = new DayOptions();

    @Option(names = "--note", required = true, paramLabel = "TEXT", description = "Why. It is kept in db.voids.")
    private String note = "";

    @Mixin
    private AcceptOption accept = new AcceptOption();

    @Override
    int run(Deployment deployment) {
        TimeRange times = requireNonNullElse(days.range(deployment), TimeRange.ALL);
        SettleCommand.withSums(
                deployment,
                lake -> new Settlement(lake).decide(sql -> Voids.release(sql, times, note), accept.ofCorrections()));
        return 0;
    }
}
