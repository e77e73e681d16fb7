package io.bidlake.lake.repair;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.services.Deployment;
import io.bidlake.services.OpenTransactions;
import io.bidlake.services.Polling;
import io.bidlake.services.Topics;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.admin.NewTopic;

/** The topics that a second run of the job writes to, which no connector reads. */
public record Rerun(Deployment deployment) {
    public static final String PREFIX = "bidlake.repair.";
    public static final String NAME = "bidlake-repair";

    /** What that run is told, beside the job's own options. */
    public static final List<String> OPTIONS =
            List.of("--name", NAME, "--output-prefix", PREFIX, "--bounded", "--start", "earliest");

    private static List<String> topics() {
        return Arrays.stream(Dataset.values())
                .map(dataset -> dataset.topic(PREFIX))
                .toList();
    }

    /** Empty, in place of any that an earlier run has left. */
    public void createTopics() {
        deleteTopics();
        // They hold personal data unmasked, also if nobody comes back to delete them.
        Map<String, String> settings = Map.of(
                "retention.ms", Long.toString(Duration.ofDays(1).toMillis()),
                "max.message.bytes", Integer.toString(Limit.NORMALIZED_MESSAGE_BYTES));
        Topics.create(
                deployment.admin(),
                topics().stream()
                        .map(name -> new NewTopic(name, Optional.of(1), Optional.empty()).configs(settings))
                        .toList());
    }

    public void deleteTopics() {
        Set<String> existing =
                new HashSet<>(Topics.join(deployment.admin().listTopics().names()));
        existing.retainAll(topics());
        if (!existing.isEmpty()) {
            new OpenTransactions(deployment).abort(NAME);
            Topics.join(deployment.admin().deleteTopics(existing).all());
            Polling.until(
                    () -> Collections.disjoint(
                            Topics.join(deployment.admin().listTopics().names()), existing),
                    Duration.ofSeconds(30));
        }
    }
}
