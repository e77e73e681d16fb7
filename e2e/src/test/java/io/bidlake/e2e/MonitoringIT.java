package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import io.bidlake.settings.TextFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(7)
class MonitoringIT extends OnSharedStack {
    private static final String RULES = TextFiles.read(Shell.ROOT.resolve("deploy/prometheus/alerts.yml"));

    /** Each as the start of its line. */
    static List<String> metricsOfRules(String names) {
        return Pattern.compile(names)
                .matcher(RULES)
                .results()
                .map(name -> "\n" + name.group())
                .toList();
    }

    @Test
    void everyMetricThatARuleNamesExistsAndEveryAlertHasARunbook() {
        // This monitor has no receivers, so DeliveriesIT looks for their metrics.
        List<String> named = metricsOfRules("bidlake_(?!api_|delivery_|collector_)\\w+").stream()
                .filter(name -> Stack.hasTrino() || !name.contains("settled"))
                .toList();

        // Flink gathers its metrics only once they have been asked for.
        Stack.eventually()
                .untilAsserted(() -> assertThat(stack.metrics())
                        .contains(named)
                        .contains(
                                "bidlake_job_rejected_total{reason=\"DUPLICATE\",topic=\"clicks\"}",
                                "bidlake_job_unmatched_total",
                                "bidlake_job_late_total"));
        assertThat(Shell.ROOT.resolve("docs/operations.md"))
                .content()
                .contains(Pattern.compile("alert: (\\w+)")
                        .matcher(RULES)
                        .results()
                        .map(alert -> "## " + alert.group(1) + "\n")
                        .toList());
    }

    @Test
    void theApiHasTheMetricsOfItsRulesWithTheirRouteAndThreshold() {
        Stack.assumeTrino();
        Api api = new Api(stack);
        api.get("/api/v1/campaigns/any/live");

        // A request is counted after its answer.
        Stack.eventually()
                .untilAsserted(() -> assertThat(api.text("/metrics"))
                        .contains(metricsOfRules("bidlake_api_\\w+(\\{route=\"[^\"]+\")?"))
                        .contains("/live\",status=\"200\",le=\"0.01\"}"));
    }

    @Test
    void everyQueryOfTheGrafanaDashboardGetsDataFromPrometheus() throws IOException {
        Optional<File> program = Shell.onPath("prometheus");
        Stack.assumeUnlessRequired(program.isPresent(), "This takes prometheus on the PATH.");
        Path settings = file(
                "prometheus.yml",
                Files.readString(Shell.ROOT.resolve("deploy/prometheus/prometheus.yml"))
                        .replace("9404", Integer.toString(stack.port(Service.MONITOR)))
                        .replace(":8090", ":" + stack.port(Service.API))
                        .replace(":8071", ":" + (stack.port(Service.COLLECTOR) + 1))
                        .replace("15s", "4s"));
        String address = "127.0.0.1:" + (stack.port(Service.MONITOR) + 1);
        List<String> queries = Json.parse(Files.readString(Shell.ROOT.resolve("deploy/grafana/pipeline.json")))
                .findValuesAsText("expr");
        Shell.Running prometheus = stack.shell()
                .start(
                        program.orElseThrow(),
                        "--config.file=" + settings,
                        "--web.listen-address=" + address,
                        "--storage.tsdb.path=" + folder.resolve("data"));
        try {
            assertThat(queries).isNotEmpty();
            for (String query : queries) {
                Stack.eventually()
                        .untilAsserted(() -> assertThat(stack.shell()
                                        .run(
                                                "curl",
                                                "-fsS",
                                                address + "/api/v1/query",
                                                "--data-urlencode",
                                                "query=" + query.replace("$__rate_interval", "1m"))
                                        .json()
                                        .path("data")
                                        .path("result"))
                                .as(query)
                                .isNotEmpty());
            }
        } finally {
            prometheus.process().destroy();
            prometheus.finish();
        }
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
