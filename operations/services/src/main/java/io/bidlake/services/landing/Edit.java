package io.bidlake.services.landing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** A configuration that a connector was given at some time, or with none its deletion. */
record Edit(long time, String name, @Nullable ConnectorConfig connector) {
    private static final String KEY = "connector-";

    /**
     * Oldest first. The workers' own topic has every edit until it is compacted, also one that was taken back at once.
     * Their API has only the present.
     */
    static List<Edit> all(Deployment deployment) {
        Optional<String> topic = deployment.profile().find(Landings.CONFIG_TOPIC);
        if (topic.isEmpty()) {
            long now = System.currentTimeMillis();
            return deployment.connect().connectors().values().stream()
                    .map(connector -> new Edit(now, connector.name(), connector.settings()))
                    .toList();
        }
        List<Edit> edits = new ArrayList<>();
        try (Topics topics = new Topics(deployment)) {
            Map<TopicPartition, Long> ends = topics.ends(List.of(topic.get()));
            if (ends.isEmpty()) {
                throw new Failure(
                        "The profile's " + Landings.CONFIG_TOPIC + " names " + topic.get() + ", which does not exist.");
            }
            topics.forEach(Map.of(), ends, record -> {
                String key = record.key() == null ? "" : new String(record.key(), UTF_8);
                if (key.startsWith(KEY)) {
                    edits.add(new Edit(record.timestamp(), key.substring(KEY.length()), parse(record.value())));
                }
            });
        }
        return edits;
    }

    private static @Nullable ConnectorConfig parse(byte @Nullable [] value) {
        if (value == null) {
            return null;
        }
        try {
            Map<String, String> options = new HashMap<>();
            PlainJson.MAPPER
                    .readTree(value)
                    .path("properties")
                    .forEachEntry((option, text) -> options.put(option, text.asText("")));
            return new ConnectorConfig(options);
        } catch (IOException e) {
            // The cause would quote the record, which may hold a secret.
            throw new Failure(
                    "The topic in the profile's " + Landings.CONFIG_TOPIC + " is not Connect's config.storage.topic.");
        }
    }
}
