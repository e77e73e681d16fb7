package io.bidlake.watch;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Backend;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.services.connect.ControlTopic;
import io.bidlake.services.connect.DeadLetters;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Measures how far behind the metrics are, as {@code status} does but without asking Flink, Connect or the catalog. */
public final class MetricsBacklog {
    private final Deployment deployment;
    private final ConnectorConfig connector;
    private @Nullable Topics topics;

    public MetricsBacklog(Deployment deployment) {
        this.deployment = deployment;
        this.connector = ConnectorFile.readAll(
                        List.of(Deployment.installationRoot().resolve("connectors")))
                .stream()
                .map(file -> new ConnectorConfig(file.config()))
                .filter(config -> config.reads(Dataset.METRIC_DELTAS.topic()))
                .max(Comparator.comparing(config -> config.knownTables().contains(Dataset.METRIC_DELTAS.table())))
                .orElseThrow(() -> new Failure("No file in connectors/ fills " + Dataset.METRIC_DELTAS.table() + "."));
    }

    /** How long the oldest message on its way has waited. Every raw topic counts, since the slowest holds the joins back. */
    public synchronized Duration age() {
        deployment.require(Backend.KAFKA);
        topics = topics == null ? new Topics(deployment) : topics;
        // From upstream down, so that a message which moves on meanwhile is met again.
        return topics.backlog(topics.committed(deployment.jobName()), topics.ends(RawTopic.names()))
                .plus(new DeadLetters(topics, connector)
                        .backlogOfConnector(deployment, topics.ends(connector.knownTopics())))
                .plus(new ControlTopic(topics, connector).uncommitted())
                .age();
    }
}
