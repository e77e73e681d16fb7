package io.bidlake.services;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.services.sql.Query;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The REST API of the Flink cluster that runs the job. */
public final class FlinkApi {
    private static final Pattern COUNTER =
            Pattern.compile(".*\\.bidlake\\.topic\\.([\\w-]+)(?:\\.reason\\.(\\w+))?\\.(\\w+)");
    private static final int METRICS_PER_CALL = 25;

    /** One of the job's counters, summed over its tasks. The reason is empty unless it counts rejects. */
    public record Count(String name, String topic, String reason, long value) {}

    public record Job(
            String state,
            @JsonProperty("checkpoints_completed") long checkpointsCompleted,
            @JsonProperty("checkpoints_failed") long checkpointsFailed,
            @JsonProperty("checkpoint_seconds") double checkpointSeconds,
            @JsonProperty("checkpoint_bytes") long checkpointBytes,
            List<Count> counts) {}

    private final JsonHttp api;

    FlinkApi(String url) {
        api = new JsonHttp("Flink", url, Duration.ofSeconds(10), Map.of());
    }

    /** The latest job of that name. */
    public Optional<Job> job(String name) {
        return latest(name)
                .map(job -> describe(
                        "/jobs/" + job.path("jid").asText(), job.path("state").asText()));
    }

    /** Far cheaper than {@link #job}, which gathers every task's metrics. */
    Optional<Long> checkpointsCompleted(String name) {
        return latest(name)
                .map(job -> get("/jobs/" + job.path("jid").asText() + "/checkpoints"))
                .map(checkpoints -> checkpoints.at("/counts/completed").asLong());
    }

    private Optional<JsonNode> latest(String name) {
        return get("/jobs/overview")
                .path("jobs")
                .valueStream()
                .filter(job -> job.path("name").asText().equals(name))
                .max(Comparator.comparingLong(job -> job.path("start-time").asLong()));
    }

    private Job describe(String path, String state) {
        // Flink answers with the metrics that it has, and only then fetches newer ones.
        get(path + "/metrics");
        Polling.pause(Duration.ofMillis(300));
        JsonNode checkpoints = get(path + "/checkpoints");
        JsonNode latest = checkpoints.path("latest").path("completed");
        Map<List<String>, Long> sums = new TreeMap<>(Comparator.comparing(Object::toString));
        get(path)
                .path("vertices")
                .forEach(vertex ->
                        addCounts(path + "/vertices/" + vertex.path("id").asText() + "/subtasks/metrics", sums));
        return new Job(
                state,
                checkpoints.path("counts").path("completed").asLong(),
                checkpoints.path("counts").path("failed").asLong(),
                latest.path("end_to_end_duration").asDouble() / 1000,
                latest.path("state_size").asLong(),
                sums.entrySet().stream()
                        .map(sum -> new Count(
                                sum.getKey().get(0),
                                sum.getKey().get(1),
                                sum.getKey().get(2),
                                sum.getValue()))
                        .toList());
    }

    private void addCounts(String path, Map<List<String>, Long> sums) {
        List<String> ids = get(path).findValuesAsText("id").stream()
                .filter(COUNTER.asMatchPredicate())
                .toList();
        for (List<String> batch : Query.batches(ids, METRICS_PER_CALL)) {
            for (JsonNode metric : get(path + "?agg=sum&get=" + URLEncoder.encode(String.join(",", batch), UTF_8))) {
                Matcher parts = COUNTER.matcher(metric.path("id").asText());
                if (parts.matches()) {
                    sums.merge(
                            List.of(parts.group(3), parts.group(1), requireNonNullElse(parts.group(2), "")),
                            metric.path("sum").asLong(),
                            Long::sum);
                }
            }
        }
    }

    private JsonNode get(String path) {
        return api.call("GET", path, null);
    }
}
