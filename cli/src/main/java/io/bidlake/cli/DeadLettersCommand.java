package io.bidlake.cli;

import io.bidlake.cli.terminal.TextTable;
import io.bidlake.intake.replay.DeadLetterHandling;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "dead-letters",
        description = "Lists the records that connectors could not convert or transform, and retries or discards them.")
final class DeadLettersCommand extends DeploymentCommand {
    @Parameters(paramLabel = "CONNECTOR", description = "Names of connectors. Default: all.")
    private List<String> names = new ArrayList<>();

    @Option(
            names = "--retry",
            description =
                    "Put them back on their topics, once the connector is fixed. Rows that their table has by now are skipped.")
    private boolean retry;

    @Option(names = "--discard", description = "Delete them.")
    private boolean discard;

    @Override
    int run(Deployment deployment) {
        if (retry && discard) {
            throw new Failure("Give at most one of --retry and --discard.");
        }
        long total = new DeadLetterHandling(deployment, retry, discard, TextTable::print).run(names);
        System.out.println(total
                + (total == 1 ? " dead letter" : " dead letters")
                + (retry ? " retried." : discard ? " discarded." : "."));
        return 0;
    }
}
