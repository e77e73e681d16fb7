package io.bidlake.generator;

import static io.bidlake.generator.Traffic.require;
import static picocli.CommandLine.Help.Visibility.ALWAYS;

import io.bidlake.schemas.RawTopic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which of a run's topics go out, when, and where to. */
final class Delivery {
    @Option(
            names = "--lag",
            paramLabel = "TOPIC=DURATION",
            description =
                    "Send this topic so much later, such as bid-responses=2h. At full speed it follows the others, after --lag-pause, and --simulate-clock stamps it with the whole lag.")
    Map<String, Duration> lags = new HashMap<>();

    @Option(
            names = "--lag-pause",
            paramLabel = "DURATION",
            defaultValue = "15s",
            showDefaultValue = ALWAYS,
            description = "At full speed, the longest real wait that stands in for a lag.")
    Duration pause = Duration.ZERO;

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "TOPIC",
            description = "Send just these topics, but count all. With --seed and --start, another run sends the rest.")
    Set<String> only = new HashSet<>();

    @Option(
            names = "--output",
            paramLabel = "DIR",
            description = "Write a JSON Lines file per topic, for send, at full speed and without Kafka.")
    @Nullable
    Path output;

    void validate() {
        require(RawTopic.names().containsAll(lags.keySet()), "--lag takes one of " + RawTopic.names());
        require(RawTopic.names().containsAll(only), "--only takes some of " + RawTopic.names());
        require(output == null || lags.isEmpty(), "--lag does not go with --output: send that file later");
    }

    boolean includes(RawTopic topic) {
        return only.isEmpty() || only.contains(topic.topic());
    }

    /** In milliseconds. Nobody need wait for a topic that is not sent. */
    long lagOf(RawTopic topic) {
        return includes(topic) ? lags.getOrDefault(topic.topic(), Duration.ZERO).toMillis() : 0;
    }

    long longestLag() {
        return lags.values().stream().mapToLong(Duration::toMillis).max().orElse(0);
    }
}
