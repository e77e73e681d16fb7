package io.bidlake.provision;

import io.bidlake.provision.connector.DryRun;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import io.bidlake.settings.Durations;
import io.bidlake.settings.Profile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.ConfigResource;

/** The raw and normalized topics, and those that the connectors need for themselves. */
final class TopicChanges {
    private static final String MAX_BYTES = "max.message.bytes";
    private static final String RETENTION = "retention.ms";

    private TopicChanges() {}

    static List<Change> of(Deployment deployment, List<DryRun> connectors) {
        Admin admin = deployment.admin();
        Set<String> existing = Topics.join(admin.listTopics().names());
        List<Change> changes = new ArrayList<>();
        List<NewTopic> missing = new ArrayList<>();
        // A broker's own default is one replica, however large its cluster.
        int brokers = Topics.join(admin.describeCluster().nodes()).size();
        int replicas = count(deployment.profile(), "topics.replication-factor", Math.min(3, brokers));
        List<NewTopic> wanted = wanted(deployment.profile(), connectors, replicas);
        var configs = Topics.join(admin.describeConfigs(wanted.stream()
                        .map(NewTopic::name)
                        .filter(existing::contains)
                        .map(TopicChanges::resource)
                        .toList())
                .all());
        for (NewTopic topic : wanted) {
            var config = configs.get(resource(topic.name()));
            String needed = topic.configs().get(MAX_BYTES);
            if (config == null) {
                missing.add(topic);
            } else if (needed != null && Long.parseLong(config.get(MAX_BYTES).value()) < Long.parseLong(needed)) {
                // All else about an existing topic is its owner's choice, but a row that does not fit would stop the
                // job.
                AlterConfigOp raise = new AlterConfigOp(new ConfigEntry(MAX_BYTES, needed), AlterConfigOp.OpType.SET);
                changes.add(new Change(
                        "raise " + MAX_BYTES + " of topic " + topic.name() + " to " + needed,
                        () -> Topics.join(admin.incrementalAlterConfigs(Map.of(resource(topic.name()), List.of(raise)))
                                .all())));
            }
        }
        if (!missing.isEmpty()) {
            changes.add(new Change(
                    "create topics " + missing.stream().map(NewTopic::name).collect(Collectors.joining(", ")),
                    () -> Topics.create(admin, missing)));
        }
        return changes;
    }

    private static List<NewTopic> wanted(Profile profile, List<DryRun> connectors, int replicas) {
        int partitions = count(profile, "topics.partitions", 2);
        // Short, because these topics hold personal data unmasked.
        String retention = Long.toString(
                Durations.parse(profile.find("topics.retention").orElse("3d")).toMillis());
        Map<String, String> forRows =
                Map.of(RETENTION, retention, MAX_BYTES, Integer.toString(Limit.NORMALIZED_MESSAGE_BYTES));
        Map<String, NewTopic> topics = new LinkedHashMap<>();
        RawTopic.names()
                .forEach(name -> topics.put(name, topic(name, partitions, replicas, Map.of(RETENTION, retention))));
        Arrays.stream(Dataset.values())
                .map(Dataset::topic)
                .forEach(name -> topics.put(name, topic(name, partitions, replicas, forRows)));
        List.of(Topics.REPLAYS, Topics.SETTLEMENTS)
                .forEach(name -> topics.put(name, topic(name, 1, replicas, Map.of("cleanup.policy", "compact"))));
        for (DryRun connector : connectors) {
            connector
                    .config()
                    .deadLetterTopic()
                    .ifPresent(name -> topics.putIfAbsent(name, topic(name, 1, replicas, forRows)));
            if (connector.config().isIcebergSink()) {
                // It is the only record of files that are written but not yet committed, so it never expires by age.
                topics.computeIfAbsent(
                        connector.config().controlTopic(), name -> topic(name, 1, replicas, Map.of(RETENTION, "-1")));
            }
        }
        return List.copyOf(topics.values());
    }

    private static int count(Profile profile, String key, int otherwise) {
        String text = profile.find(key).orElse(Integer.toString(otherwise)).strip();
        if (!text.matches("[1-9][0-9]{0,3}")) {
            throw new IllegalArgumentException(
                    "The profile's " + key + " must be a number from 1 to 9999, not " + text);
        }
        return Integer.parseInt(text);
    }

    private static NewTopic topic(String name, int partitions, int replicas, Map<String, String> configs) {
        return new NewTopic(name, partitions, (short) replicas).configs(configs);
    }

    private static ConfigResource resource(String topic) {
        return new ConfigResource(ConfigResource.Type.TOPIC, topic);
    }
}
