package io.bidlake.cli;

import io.bidlake.cli.terminal.DryRunReport;
import io.bidlake.lake.edits.Consequences;
import io.bidlake.provision.Change;
import io.bidlake.provision.Plan;
import io.bidlake.provision.connector.RecordSource;
import io.bidlake.services.Backend;
import io.bidlake.services.Deployment;
import io.bidlake.services.landing.Landings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "plan",
        description =
                "Tries each connector on records without writing, and shows what apply would change. Exits 1 on a fault.")
final class PlanCommand extends DeploymentCommand {
    @Parameters(
            paramLabel = "CONNECTOR",
            description =
                    "Connector files or folders, each shown in full. Default: connectors/, with only the fields that change.")
    private List<Path> connectors = new ArrayList<>();

    @Option(
            names = "--live",
            paramLabel = "N",
            arity = "0..1",
            fallbackValue = "1",
            preprocessor = OnlyNumbers.class,
            description = "Also try the newest N records (default 1) of each topic. They are shown unmasked.")
    private int live;

    /** Lets {@code --live} stand before a file. */
    static final class OnlyNumbers implements CommandLine.IParameterPreprocessor {
        @Override
        @SuppressWarnings("JdkObsolete")
        public boolean preprocess(
                Stack<String> arguments,
                CommandLine.Model.CommandSpec command,
                CommandLine.Model.ArgSpec option,
                Map<String, Object> info) {
            if (arguments.isEmpty() || !arguments.peek().matches("\\d+")) {
                arguments.push("1");
            }
            return false;
        }
    }

    @Override
    int run(Deployment deployment) {
        boolean isUp = deployment.supervisor().outage(Backend.KAFKA).isEmpty() || live > 0;
        RecordSource source = isUp ? RecordSource.of(deployment.registry()) : RecordSource.of(subject -> List.of());
        Plan plan = new Plan(
                deployment,
                connectors,
                ConfigFaults.of(deployment.profile()),
                live > 0 ? source.withLive(deployment, live) : source);
        plan.dryRuns().forEach(run -> System.out.println(DryRunReport.of(run, !connectors.isEmpty()) + "\n"));
        List<Change> storage = plan.storage();
        List<String> faults = isUp && storage.isEmpty() ? plan.faults() : plan.faultsOfFiles();
        if (!faults.isEmpty()) {
            faults.forEach(fault -> System.out.println("FAULT " + fault));
            return 1;
        }
        Landings landings = isUp && storage.isEmpty() ? Landings.stored(deployment.catalog()) : null;
        plan.dryRuns().forEach(run -> Consequences.of(run.config(), landings).forEach(System.out::println));
        if (!isUp) {
            System.out.println("No faults. The stack is down, so nothing was compared with what is deployed.");
            return 0;
        }
        List<Change> changes = storage.isEmpty() ? plan.all() : storage;
        System.out.println(
                changes.isEmpty() ? "No faults, and nothing to change." : "No faults. ./bidlake apply would:");
        changes.forEach(change -> System.out.println("  " + change.description()));
        if (!storage.isEmpty()) {
            System.out.println("  and then make the topics, schemas, tables, connectors and views that are missing");
        }
        return 0;
    }
}
