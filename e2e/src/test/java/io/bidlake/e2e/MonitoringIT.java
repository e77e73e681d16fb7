package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(7)
class MonitoringIT extends OnSharedStack {
    @Test
    void everyMetricThatARuleNamesExistsAndEveryAlertHasARunbook() throws IOException {
        String rules = Files.readString(Shell.ROOT.resolve("deploy/prometheus/alerts.yml"));
        List<String> named = Pattern.compile("bidlake_\\w+")
                .matcher(rules)
                .results()
                .map(name -> "\n" + name.group())
                .toList();

        // Flink gathers its metrics only once they have been asked for.
        Stack.eventually()
                .untilAsserted(() -> assertThat(stack.metrics())
                        .contains(named)
                        .contains(
                                "bidlake_job_rejected_total{reason=\"DUPLICATE\",topic=\"clicks\"}",
                                "bidlake_job_unmatched_total",
                                "bidlake_job_late_total"));
        assertThat(Shell.ROOT.resolve("docs/runbooks.md"))
                .content()
                .contains(Pattern.compile("alert: (\\w+)")
                        .matcher(rules)
                        .results()
                        .map(alert -> "## " + alert.group(1) + "\n")
                        .toList());
    }

    @Test
    void freshnessTellsAStalledTableFromAQuietOne() {
        List<String> stalled = List.of("conversions", "metric-deltas");
        stalled.forEach(connector -> put(connector + "/pause"));
        try {
            stalled.forEach(connector -> Stack.eventually()
                    .until(() -> stack.get(Service.CONNECT, "/connectors/" + connector + "/status")
                            .path("tasks")
                            .path(0)
                            .path("state")
                            .asText()
                            .equals("PAUSED")));
            stack.produce("conversions", "{\"conversion_id\":\"stalled\"}");

            Stack.eventually()
                    .pollInterval(Duration.ofSeconds(2))
                    .untilAsserted(() -> assertThat(stack.metrics())
                            .containsPattern("freshness_seconds\\{table=\"db.conversions\"} ([5-9]|\\d\\d+)\\.")
                            .contains(
                                    "freshness_seconds{table=\"db.no_bids\"} 0.0",
                                    "lag_records{reader=\"connector conversions\"}"));
            if (Stack.hasTrino()) {
                Stack.eventually()
                        .until(() -> new Api(stack)
                                        .get("/health")
                                        .path("freshness_seconds")
                                        .asDouble()
                                > 8);
            }
        } finally {
            stalled.forEach(connector -> put(connector + "/resume"));
        }
    }

    private void put(String path) {
        stack.shell()
                .run("curl", "-fsS", "-X", "PUT", stack.url(Service.CONNECT) + "/connectors/" + path)
                .ok();
    }
}
