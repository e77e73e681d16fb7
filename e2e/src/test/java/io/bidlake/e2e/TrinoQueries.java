package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.local.Service;
import java.time.Duration;
import java.util.List;

/** The statements that Trino has been given. */
record TrinoQueries(Stack stack) {
    List<JsonNode> all() {
        return stack.shell()
                .run("curl", "-fsS", "-H", "X-Trino-User: test", stack.url(Service.TRINO) + "/v1/query")
                .json()
                .valueStream()
                .toList();
    }

    List<JsonNode> since(List<JsonNode> earlier) {
        List<JsonNode> ids =
                earlier.stream().map(query -> query.path("queryId")).toList();
        return all().stream()
                .filter(query -> !ids.contains(query.path("queryId")))
                .toList();
    }

    /** Runs the command until Trino has the statement, which then goes on without it. */
    void killAt(String statement, Object... command) {
        Shell.Running running = runUntil(statement, command);
        running.process().destroyForcibly();
        assertThat(running.finish().exitCode()).isNotZero();
    }

    Shell.Running runUntil(String statement, Object... command) {
        List<JsonNode> earlier = all();
        Shell.Running running = stack.shell().startBidlake(command);
        Stack.eventually()
                .atMost(Duration.ofMinutes(5))
                .pollInterval(Duration.ofMillis(30))
                .until(() -> since(earlier).stream()
                        .anyMatch(query -> query.path("query").asText().contains(statement)));
        return running;
    }
}
