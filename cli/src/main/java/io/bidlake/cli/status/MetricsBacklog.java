package io.bidlake.cli.status;

import io.bidlake.cli.connector.ConnectorConfig;
import io.bidlake.cli.connector.ConnectorFile;
import io.bidlake.cli.services.ControlTopic;
import io.bidlake.cli.services.DeadLetters;
import io.bidlake.cli.services.Deployment;
import io.bidlake.cli.services.Topics;
import io.bidlake.local.Service;
import io.bidlake.local.StackException;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Measures how far behind the metrics are, as {@code status} does but without asking Flink, Connect or the catalog. */
public final class MetricsBacklog {
    private final Deployment deployment;
    private final ConnectorConfig connector;
    private @Nullable Topics topics;

    public MetricsBacklog(Deployment deployment) {
        this.deployment = deployment;
        this.connector = ConnectorFile.readAll(List.of(deployment.root().resolve("connectors"))).stream()
                .map(file -> new ConnectorConfig(file.config()))
                .filter(config -> config.knownTables().contains(Dataset.METRIC_DELTAS.table()))
                .findFirst()
                .orElseThrow(() ->
                        new StackException("No file in connectors/ fills " + Dataset.METRIC_DELTAS.table() + "."));
    }

    /** How long the oldest message on its way has waited. Every raw topic counts, since the slowest holds the joins back. */
    public synchronized Duration age() {
        deployment.require(Service.KAFKA);
        topics = topics == null ? new Topics(deployment) : topics;
        // From upstream down, so that a message which moves on meanwhile is met again.
        return topics.backlog(topics.committed(deployment.jobName()), topics.ends(RawTopic.names()))
                .plus(new DeadLetters(topics, connector).backlogOfConnector(topics.ends(connector.topics())))
                .plus(new ControlTopic(topics, connector).uncommitted())
                .age();
    }
}
