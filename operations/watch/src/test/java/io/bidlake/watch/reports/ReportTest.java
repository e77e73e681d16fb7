package io.bidlake.watch.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import io.bidlake.watch.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
    private static final Instant NOW = Instant.parse("2025-03-10T12:00:00Z");

    @TempDir
    private Path folder;

    private Report report(String fields) {
        return Report.FILE
                .parse(("{'reports':{'r':{'folder':'" + folder + "/out'," + fields + "}}}").replace('\'', '"'))
                .get("r");
    }

    @Test
    void theExamplesAskForWhatTheirCommentsSay() {
        assertThat(Report.FILE
                        .parse(TextFiles.read(Path.of("../../config/example-reports.json")))
                        .values())
                .map(report -> report.question().at(report.schedule().latest(NOW)))
                .containsExactly(
                        "/api/v1/metrics?granularity=TOTAL&group_by=campaign_id&metrics=impressions,clicks,billable_spend"
                                + "&format=csv&from=2025-03-09T05:00:00Z&to=2025-03-10T04:00:00Z&time_zone=America%2FNew_York",
                        "/api/v1/campaigns?limit=1000&format=csv"
                                + "&from=2025-03-02T23:00:00Z&to=2025-03-09T23:00:00Z&time_zone=Europe%2FBerlin",
                        "/api/v1/statements?period=2025-02&format=csv");
    }

    @ParameterizedTest
    @CsvSource({
        "/api/v1/campaigns/é/live, /api/v1/campaigns/%C3%A9/live?format=csv&time_zone=%2B05%3A30",
        "/api/v1/funnel?time_zone=UTC&format=CSV, /api/v1/funnel?time_zone=UTC&format=CSV",
        "/api/v1/statements, /api/v1/statements?format=csv"
    })
    void aQueryGetsTheZoneIfItTakesOneAndHasNone(String query, String asked) {
        Report report = report("'schedule':'0 6 * * *','time_zone':'+05:30','query':'" + query + "'");

        assertThat(report.question().at(report.schedule().latest(NOW))).isEqualTo(asked);
    }

    @Test
    void theLastHourIsAWholeOneOfUtcAndSupplyWaitsForItsOwnSums() {
        Report report =
                report("'schedule':'0 * * * *','time_zone':'+05:30','range':'last_hour','query':'/api/v1/supply'");
        Queue<String> freshness = new ArrayDeque<>(List.of("null", "2.5"));
        try (Endpoint api = new Endpoint(target -> target.contains("csv")
                ? new Endpoint.Reply(200, "text/csv", "a,b\r\n")
                : new Endpoint.Reply(200, "application/json", "{\"freshness_seconds\":" + freshness.remove() + "}"))) {

            report.prepare(
                    new Profile(Map.of("api.url", api.url())),
                    "r",
                    report.schedule().latest(NOW));

            assertThat(api.requests)
                    .map(request -> request.target())
                    .containsExactly(
                            "/api/v1/supply",
                            "/api/v1/supply",
                            "/api/v1/supply?format=csv&from=2025-03-10T10:00:00Z&to=2025-03-10T11:00:00Z&time_zone=%2B05%3A30");
        }
    }

    @Test
    void aRunWaitsForThePipelineAsksWithItsTokenAndLeavesOnlyItsFile() throws IOException {
        Files.writeString(folder.resolve("token"), "a-token\n");
        Report report =
                report("'schedule':'0 6 * * *','query':'/api/v1/funnel','range':'yesterday','token':'${directory:"
                        + folder + ":token}'");
        long dayBehind = Duration.between(NOW, Instant.now()).plusDays(1).toSeconds();
        Queue<String> freshness = new ArrayDeque<>(List.of("null", Long.toString(dayBehind), "2.5"));
        try (Endpoint api = new Endpoint(target -> target.equals("/health")
                ? new Endpoint.Reply(200, "application/json", "{\"freshness_seconds\":" + freshness.remove() + "}")
                : new Endpoint.Reply(200, "text/csv", "a,b\r\n"))) {

            report.prepare(
                            new Profile(Map.of("api.url", api.url() + "/")),
                            "r",
                            report.schedule().latest(NOW))
                    .values()
                    .forEach(Runnable::run);

            assertThat(api.requests)
                    .map(request -> request.target() + " " + request.headers().getFirst("Authorization"))
                    .containsExactly(
                            "/health null",
                            "/health null",
                            "/health null",
                            "/api/v1/funnel?format=csv&from=2025-03-09T00:00:00Z&to=2025-03-10T00:00:00Z Bearer a-token");
        }
        assertThat(folder.resolve("out").toFile().list()).containsExactly("r-2025-03-10T0600Z.csv");
        assertThat(folder.resolve("out/r-2025-03-10T0600Z.csv")).hasContent("a,b");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            400 | application/json | {"error":"limit is wrong"} | the API answers HTTP 400: limit is wrong
            200 | text/html        | <p>Sign in                 | the API answers HTTP 200: no CSV
            """)
    void whatIsNoCsvIsNoReport(int status, String type, String body, String problem) {
        Report report = report("'schedule':'0 6 * * *','query':'/api/v1/funnel'");
        try (Endpoint api = new Endpoint(target -> new Endpoint.Reply(status, type, body))) {
            assertThatThrownBy(() -> report.prepare(
                            new Profile(Map.of("api.url", api.url())),
                            "r",
                            report.schedule().latest(NOW)))
                    .hasMessage(problem);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``          | /api/v1/funnel                     | ``                    | schedule must be minute, hour
            0 0 6 * * * | /api/v1/funnel                     | ``                    | schedule must be minute, hour
            0 25 * * *  | /api/v1/funnel                     | ``                    | 25
            0 6 30 2 *  | /api/v1/funnel                     | ``                    | names no day that exists
            0 6 * * *   | /api/v1/funnel                     | 'time_zone':'Berlin'  | Berlin is not a zone
            0 6 * * *   | /api/v1/funnel                     | 'time_zone':'CET'     | time_zone must be UTC
            0 6 * * *   | /api/v1/metrics | 'time_zone':'Asia/Kolkata','range':'yesterday' | two runs would both report
            0 6 * * *   | /api/v1/funnel                     | 'range':'last_year'   | range must be
            0 6 * * *   | /api/v1/funnel                     | 'token':'abc'         | token must be a placeholder
            0 6 * * *   | /api/v1/funnel                     | 'email':'a@b.c'       | exactly one of email and folder
            0 6 * * *   | http://a.example/api/v1/funnel     | ``                    | must be a route of the API
            0 6 * * *   | /api/v1/metrics?campaign_id=a b    | ``                    | must be escaped
            0 6 * * *   | /api/v1/metrics?campaign_id=a#b    | ``                    | must be escaped
            0 6 * * *   | /api/v1/funnel?format=json         | ``                    | a report is CSV
            0 6 * * *   | /api/v1/campaigns/c/live           | 'range':'today'       | it takes no range
            0 6 * * *   | /api/v1/funnel?from=2030-01-01     | 'range':'today'       | range sets from
            0 6 * * *   | /api/v1/statements?period={month}  | 'range':'today'       | needs the range last_month
            0 6 * * *   | /api/v1/statements                 | 'range':'last_month'  | write period={month}
            """)
    void aFaultNamesItsReportAndItsCause(String schedule, String query, String more, String problem) {
        assertThatThrownBy(() -> report("'schedule':'" + schedule + "','query':'" + query + "'," + more))
                .hasMessageStartingWith("report r: ")
                .hasMessageContaining(problem);
    }
}
