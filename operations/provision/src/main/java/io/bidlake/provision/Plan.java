package io.bidlake.provision;

import io.bidlake.provision.connector.DryRun;
import io.bidlake.provision.connector.Overlay;
import io.bidlake.provision.connector.RecordSource;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.services.landing.DatasetViews;
import io.bidlake.services.landing.Landings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the connector files and the shipped schemas ask for, against what is deployed. */
public final class Plan {
    private final Deployment deployment;
    private final List<DryRun> connectors;
    private final List<String> otherFaults;

    public Plan(Deployment deployment, List<Path> connectorPaths, List<String> otherFaults) {
        this(deployment, connectorPaths, otherFaults, RecordSource.of(deployment.registry()));
    }

    /** The other faults are those of the files that the job reads. */
    public Plan(Deployment deployment, List<Path> connectorPaths, List<String> otherFaults, RecordSource records) {
        this.deployment = deployment;
        this.otherFaults = otherFaults;
        Overlay overlay = new Overlay(deployment.profile());
        this.connectors = ConnectorFile.readAll(
                        connectorPaths.isEmpty()
                                ? List.of(Deployment.installationRoot().resolve("connectors"))
                                : connectorPaths)
                .stream()
                .map(file -> DryRun.of(overlay.over(file), overlay.variables(), records))
                .toList();
    }

    public List<DryRun> dryRuns() {
        return connectors;
    }

    /** The faults that show without asking the catalog. */
    public List<String> faultsOfFiles() {
        return Stream.concat(
                        connectors.stream()
                                .flatMap(run -> run.faults().stream()
                                        .map(fault -> run.file().path() + ": " + fault)),
                        otherFaults.stream())
                .toList();
    }

    public List<String> faults() {
        Stream<String> conflicts = connectors.stream()
                .flatMap(run -> run.tables().stream()
                        .flatMap(table -> TableConflicts.of(deployment.catalog(), table).stream())
                        .map(conflict -> run.file().path() + ": " + conflict));
        return Stream.concat(faultsOfFiles().stream(), conflicts).toList();
    }

    /** Throws, with every fault on a line of its own, if there are any. */
    public static void refuse(List<String> faults) {
        if (!faults.isEmpty()) {
            throw new Failure(
                    faults.stream().map(fault -> "FAULT " + fault + "\n").collect(Collectors.joining())
                            + "No connector or table was changed.");
        }
    }

    /** What must be there before the other faults and changes can be found. */
    public List<Change> storage() {
        return StorageChanges.of(deployment.profile());
    }

    /** What the job needs before it starts. */
    public List<Change> topicsAndSchemas() {
        return Stream.concat(
                        TopicChanges.of(deployment, connectors).stream(),
                        SchemaChanges.of(deployment.registry()).stream())
                .toList();
    }

    public List<Change> tables() {
        return TableChanges.of(deployment.catalog(), connectors);
    }

    public List<Change> connectors() {
        return ConnectorChanges.of(deployment.connect(), connectors);
    }

    /** None without Trino. */
    public List<Change> views() {
        if (!deployment.hasTrino()) {
            return List.of();
        }
        List<Change> changes = new ArrayList<>();
        List<Dataset> stale = DatasetViews.stale(deployment.catalog(), Landings.stored(deployment.catalog()));
        if (!stale.isEmpty()) {
            changes.add(new Change(
                    "define views " + stale.stream().map(Dataset::view).collect(Collectors.joining(", ")),
                    () -> Landings.refreshed(deployment)));
        }
        changes.addAll(ViewChanges.of(deployment));
        return changes;
    }

    /** All changes, in the order in which they must be made. */
    public List<Change> all() {
        return Stream.of(topicsAndSchemas(), tables(), connectors(), views())
                .flatMap(List::stream)
                .toList();
    }

    public void awaitConnectors() {
        ConnectorChanges.awaitRunning(deployment.connect(), connectors);
    }
}
