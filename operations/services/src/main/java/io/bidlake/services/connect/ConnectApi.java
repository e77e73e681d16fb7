package io.bidlake.services.connect;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.services.JsonHttp;
import io.bidlake.settings.KafkaErrors;
import io.bidlake.settings.PlainJson;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The REST API of a Connect cluster. */
public final class ConnectApi {

    /**
     * A deployed connector.
     *
     * @param state {@code FAILED} if it or any task has failed, {@code STARTING} until its tasks run, else its own
     * @param failure the first line of the failure, and its root cause
     */
    public record Connector(String name, Map<String, String> config, String state, String failure) {
        public ConnectorConfig settings() {
            return new ConnectorConfig(config);
        }

        public boolean hasFailed() {
            return state.equals("FAILED");
        }
    }

    private final JsonHttp api;

    public ConnectApi(String url) {
        api = new JsonHttp("Connect", url, Duration.ofSeconds(60), Map.of());
    }

    public Map<String, Connector> connectors() {
        Map<String, Connector> connectors = new TreeMap<>();
        api.call("GET", "/connectors?expand=status&expand=info", null)
                .properties()
                .forEach(entry -> connectors.put(entry.getKey(), connector(entry.getKey(), entry.getValue())));
        return connectors;
    }

    /** The class names of all that the workers have installed. */
    public List<String> plugins() {
        return api.call("GET", "/connector-plugins?connectorsOnly=false", null).findValuesAsText("class");
    }

    public void put(String name, Map<String, String> config) {
        api.call("PUT", path(name) + "/config", config);
    }

    /** Stops or pauses it for those states, and resumes it for any other. */
    public void setState(String name, String state) {
        String action = switch (state) {
            case "STOPPED" -> "/stop";
            case "PAUSED" -> "/pause";
            default -> "/resume";
        };
        api.call("PUT", path(name) + action, null);
    }

    public void delete(String name) {
        api.call("DELETE", path(name), null);
    }

    public void restartFailed(String name) {
        api.call("POST", path(name) + "/restart?includeTasks=true&onlyFailed=true", null);
    }

    private static Connector connector(String name, JsonNode described) {
        JsonNode status = described.path("status");
        Map<String, String> config = requireNonNullElse(
                PlainJson.MAPPER.convertValue(
                        described.path("info").get("config"), new TypeReference<Map<String, String>>() {}),
                Map.of());
        List<String> states = status.findValuesAsText("state");
        String own = status.path("connector").path("state").asText("STARTING");
        boolean starting = states.contains("UNASSIGNED")
                || states.contains("RESTARTING")
                || (own.equals("RUNNING") && status.path("tasks").isEmpty());
        String failure = status.findValuesAsText("trace").stream()
                .findFirst()
                .map(ConnectApi::rootCause)
                .map(cause -> KafkaErrors.explain(cause).orElse(cause))
                .orElse("");
        return new Connector(name, config, states.contains("FAILED") ? "FAILED" : starting ? "STARTING" : own, failure);
    }

    private static String rootCause(String trace) {
        return trace.lines()
                .filter(line -> line.startsWith("Caused by: "))
                .reduce((first, second) -> second)
                .orElse(trace.lines().findFirst().orElse(""))
                .replaceFirst("^Caused by: ", "");
    }

    private static String path(String name) {
        return "/connectors/" + JsonHttp.segment(name);
    }

    /** The deployed Iceberg sinks. */
    public List<ConnectorConfig> sinks() {
        return connectors().values().stream()
                .map(Connector::settings)
                .filter(ConnectorConfig::isIcebergSink)
                .toList();
    }
}
