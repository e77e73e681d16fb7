package io.bidlake.cli.apply;

import io.bidlake.cli.connector.ConnectorFile;
import io.bidlake.cli.connector.DryRun;
import io.bidlake.cli.services.Deployment;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What the connector files and the shipped schemas ask for, against what is deployed. */
public final class Plan {
    private final Deployment deployment;
    private final List<DryRun> connectors;

    public Plan(Deployment deployment, List<Path> connectorPaths) {
        this.deployment = deployment;
        this.connectors =
                ConnectorFile.readAll(
                                connectorPaths.isEmpty()
                                        ? List.of(deployment.root().resolve("connectors"))
                                        : connectorPaths)
                        .stream()
                        .map(file -> DryRun.of(file, deployment))
                        .toList();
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

    /** All changes, in the order in which they must be made. */
    public List<Change> all() {
        return Stream.of(topicsAndSchemas(), tables(), connectors())
                .flatMap(List::stream)
                .toList();
    }

    public void awaitConnectors() {
        ConnectorChanges.awaitRunning(deployment.connect(), connectors);
    }
}
