package io.bidlake.cli;

import io.bidlake.books.BookTable;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.lake.edits.Consequences;
import io.bidlake.provision.Change;
import io.bidlake.provision.Plan;
import io.bidlake.services.Deployment;
import io.bidlake.services.landing.Landings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "apply",
        description = "Brings topics, schemas, tables, connectors and views in line with the files. Safe to repeat.")
final class ApplyCommand extends DeploymentCommand {
    @Parameters(paramLabel = "CONNECTOR", description = "Connector files or folders. Default: connectors/.")
    private List<Path> connectors = new ArrayList<>();

    @Override
    int run(Deployment deployment) {
        Plan plan = new Plan(deployment, connectors, ConfigFaults.of(deployment.profile()));
        Plan.refuse(plan.faultsOfFiles());
        int changes = make(plan.storage());
        Plan.refuse(plan.faults());
        changes += make(plan.all());
        try (Progress unused = new Progress(() -> "Waiting for the connectors")) {
            plan.awaitConnectors();
        }
        BookTable.upgrade(deployment.catalog());
        Landings landings = Landings.refreshed(deployment);
        plan.dryRuns().forEach(run -> Consequences.of(run.config(), landings).forEach(System.out::println));
        System.out.println(changes == 0 ? "Nothing to change." : "Done.");
        return 0;
    }

    private static int make(List<Change> changes) {
        for (Change change : changes) {
            System.out.println(change.description());
            change.action().run();
        }
        return changes.size();
    }
}
