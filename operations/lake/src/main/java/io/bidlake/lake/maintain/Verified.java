package io.bidlake.lake.maintain;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.bidlake.lake.AuditTrail;
import io.bidlake.services.Notes;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;

/**
 * How far the daily verification has come. It is a property of the audit trail, as JSON of these names.
 *
 * @param until when the last day that has passed ended, in Unix seconds, or 0
 * @param offsets the messages before these have passed, by topic and partition
 * @param failedAt when the next day last failed, or 0
 * @param gapAt when messages were last found deleted before they were verified, or 0
 */
@JsonIgnoreProperties(ignoreUnknown = true)
public record Verified(
        long until,
        Map<String, Map<Integer, Long>> offsets,
        @JsonProperty("failed_at") long failedAt,
        @JsonProperty("gap_at") long gapAt) {
    static final Notes.Key<Verified> NOTE = new Notes.Key<>("bidlake.verified", Verified.class);

    public static Verified read(Notes notes) {
        return notes.get(NOTE).orElse(new Verified(0, Map.of(), 0, 0));
    }

    Map<TopicPartition, Long> positions() {
        Map<TopicPartition, Long> positions = new HashMap<>();
        offsets.forEach((topic, partitions) ->
                partitions.forEach((partition, offset) -> positions.put(new TopicPartition(topic, partition), offset)));
        return positions;
    }

    Verified passed(Instant end, Map<TopicPartition, Long> positions, long newGapAt) {
        return new Verified(end.getEpochSecond(), byTopic(positions), 0, Math.max(gapAt, newGapAt));
    }

    /** A partition that has never passed keeps its start, so that it shows when Kafka deletes what has failed. */
    Verified failed(Instant dayStart, Map<TopicPartition, Long> starts, Instant now) {
        Map<TopicPartition, Long> positions = new HashMap<>(starts);
        positions.putAll(positions());
        return new Verified(dayStart.getEpochSecond(), byTopic(positions), now.getEpochSecond(), gapAt);
    }

    private static Map<String, Map<Integer, Long>> byTopic(Map<TopicPartition, Long> positions) {
        Map<String, Map<Integer, Long>> byTopic = new TreeMap<>();
        positions.forEach((partition, offset) -> byTopic.computeIfAbsent(partition.topic(), unused -> new TreeMap<>())
                .put(partition.partition(), offset));
        return byTopic;
    }

    /** A gap can never be closed, so it counts for a day. */
    public Optional<String> problem(Instant now) {
        if (failedAt != 0) {
            return Optional.of("The day from " + Instant.ofEpochSecond(until) + " has failed its verification; see "
                    + AuditTrail.TABLE + ".");
        }
        return Instant.ofEpochSecond(gapAt).plus(Duration.ofDays(1)).isAfter(now)
                ? Optional.of("Kafka has deleted messages before they were verified; see " + AuditTrail.TABLE + ".")
                : Optional.empty();
    }
}
