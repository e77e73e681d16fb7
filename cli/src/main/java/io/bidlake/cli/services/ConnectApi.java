package io.bidlake.cli.services;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.bidlake.cli.terminal.Problems;
import io.bidlake.local.Polling;
import io.bidlake.local.StackException;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The REST API of a Connect cluster. */
public final class ConnectApi {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /**
     * A deployed connector.
     *
     * @param state {@code FAILED} if it or any task has failed, {@code STARTING} until its tasks run, else its own
     * @param failure the first line of the failure, and its root cause
     */
    public record Connector(String name, Map<String, String> config, String state, String failure) {
        public boolean hasFailed() {
            return state.equals("FAILED");
        }
    }

    private final String url;

    ConnectApi(String url) {
        this.url = url.replaceAll("/+$", "");
    }

    public Map<String, Connector> connectors() {
        Map<String, Connector> connectors = new TreeMap<>();
        call("GET", "/connectors?expand=status&expand=info", null)
                .properties()
                .forEach(entry -> connectors.put(entry.getKey(), connector(entry.getKey(), entry.getValue())));
        return connectors;
    }

    public void put(String name, Map<String, String> config) {
        call("PUT", path(name) + "/config", config);
    }

    public void restartFailed(String name) {
        call("POST", path(name) + "/restart?includeTasks=true&onlyFailed=true", null);
    }

    private static Connector connector(String name, JsonNode described) {
        JsonNode status = described.path("status");
        Map<String, String> config = requireNonNullElse(
                JSON.convertValue(described.path("info").get("config"), new TypeReference<Map<String, String>>() {}),
                Map.of());
        List<String> states = status.findValuesAsText("state");
        String own = status.path("connector").path("state").asText("STARTING");
        boolean starting = states.contains("UNASSIGNED")
                || states.contains("RESTARTING")
                || (own.equals("RUNNING") && status.path("tasks").isEmpty());
        String failure = status.findValuesAsText("trace").stream()
                .findFirst()
                .map(ConnectApi::rootCause)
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
        return "/connectors/" + URLEncoder.encode(name, UTF_8).replace("+", "%20");
    }

    private JsonNode call(String method, String path, @Nullable Object body) {
        try {
            HttpRequest request = HttpRequest.newBuilder(URI.create(url + path))
                    .timeout(TIMEOUT)
                    .header("Content-Type", "application/json")
                    .method(
                            method,
                            body == null
                                    ? HttpRequest.BodyPublishers.noBody()
                                    : HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(body)))
                    .build();
            Instant deadline = Instant.now().plus(TIMEOUT);
            HttpResponse<String> response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
            // Connect answers 409 while its workers rebalance.
            while (response.statusCode() == 409 && Instant.now().isBefore(deadline)) {
                Polling.pause(Duration.ofMillis(250));
                response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
            }
            JsonNode answer = JSON.readTree(response.body());
            if (response.statusCode() / 100 != 2) {
                throw new StackException("Connect refused " + method + " " + path + ": "
                        + answer.path("message").asText("HTTP " + response.statusCode()));
            }
            return answer;
        } catch (IOException e) {
            throw new StackException("No answer from Connect at " + url + ": " + Problems.describe(e), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StackException("Interrupted.", e);
        }
    }
}
