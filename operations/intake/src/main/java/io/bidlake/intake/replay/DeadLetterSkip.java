package io.bidlake.intake.replay;

import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.DeadLetters;
import io.bidlake.services.landing.Filters;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Moves a connector past the dead letters at the end of its partitions. The Iceberg sink commits no offset for them, so
 * once they are deleted they would count as unread, and come back with its next restart.
 */
final class DeadLetterSkip {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private record Origin(TopicPartition partition, long offset) {}

    private final Deployment deployment;
    private final Topics topics;
    private final ConnectApi.Connector connector;
    private final ConnectorConfig config;

    DeadLetterSkip(Deployment deployment, Topics topics, ConnectApi.Connector connector) {
        this.deployment = deployment;
        this.topics = topics;
        this.connector = connector;
        this.config = connector.settings();
    }

    /** For the letters up to those ends of the dead-letter topic. */
    void run(Map<TopicPartition, Long> ends) {
        Set<Origin> failed = new HashSet<>();
        new DeadLetters(topics, config)
                .forEach(ends, letter -> failed.add(new Origin(letter.partition(), letter.offset())));
        if (failed.isEmpty() || positionsPast(failed).isEmpty()) {
            return;
        }
        Admin admin = deployment.admin();
        deployment.connect().setState(connector.name(), "STOPPED");
        try {
            if (!Polling.until(() -> hasStopped(admin), PATIENCE)) {
                throw new Failure("Connector " + connector.name() + " did not stop; its dead letters are kept.");
            }
            // Read again: a position from before the stop could move the connector backwards.
            Map<TopicPartition, OffsetAndMetadata> positions = positionsPast(failed);
            if (!positions.isEmpty()) {
                Topics.join(admin.alterConsumerGroupOffsets(config.group(), positions)
                        .all());
            }
        } finally {
            deployment.connect().setState(connector.name(), connector.state());
        }
    }

    private boolean hasStopped(Admin admin) {
        return Topics.join(admin.describeConsumerGroups(List.of(config.group())).all()).values().stream()
                .allMatch(group -> group.members().isEmpty());
    }

    /** Never past a record that could still land. */
    private Map<TopicPartition, OffsetAndMetadata> positionsPast(Set<Origin> failed) {
        Map<TopicPartition, OffsetAndMetadata> positions = new HashMap<>();
        Predicate<ConsumerRecord<byte[], byte[]>> isFiltered = Filters.of(config, deployment);
        topics.read(topics.committed(config.group()), topics.ends(config.knownTopics()), record -> {
            TopicPartition partition = new TopicPartition(record.topic(), record.partition());
            boolean hasFailed = failed.contains(new Origin(partition, record.offset()));
            if (hasFailed) {
                positions.put(partition, new OffsetAndMetadata(record.offset() + 1));
            }
            return hasFailed || isFiltered.test(record);
        });
        return positions;
    }
}
