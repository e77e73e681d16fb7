package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.e2e.Receivers.Post;
import io.bidlake.services.sql.Query;
import jakarta.mail.Multipart;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(11)
class DeliveriesIT extends OnSharedStack {
    private static final String ZONE = "Asia/Kolkata";

    @Test
    void alertsArriveThroughAnOutageAndAKillOfTheMonitor() throws Exception {
        try (Receivers receivers = new Receivers();
                Monitors monitors = Monitors.ofNewTopic(stack, folder)) {
            Files.writeString(folder.resolve("slack"), receivers.url("slack-hush"));
            monitors.write(
                    "notifications.json",
                    "{%s,'receivers':{'well~':{%s},'down~':{%s},'hung~':{%s},'mail~':{'email':'ops@example.com'},"
                                    .formatted(
                                            receivers.smtp(),
                                            receivers.webhook("well"),
                                            receivers.webhook("down"),
                                            receivers.webhook("hung"))
                            + "'shoes~':{'slack':'${directory:" + folder + ":slack}','advertisers':'shoes'}}}");
            Map<String, Integer> outages = Map.of("down", 503, "hung", Receivers.SILENCE, "slack-hush", 404);
            receivers.answer(post -> outages.getOrDefault(post.path(), 200));
            receivers.stopMail();
            monitors.raise(0, true, "shoes", "history");
            monitors.start();
            monitors.awaitLog(
                    "well~ gets what", "down~ gets what", "hung~ gets what", "mail~ gets what", "shoes~ gets what");

            monitors.raise(0, false, "shoes", "aborted");
            monitors.raise(0, true, "shoes", "first");
            monitors.raise(0, true, "hats", "second");
            monitors.awaitLog("down~ fails, and is tried again: it answers HTTP 503", "mail~ fails", "shoes~ fails");
            Stack.eventually()
                    .untilAsserted(() -> assertThat(monitors.metrics())
                            .contains(MonitoringIT.metricsOfRules("bidlake_delivery_\\w+"))
                            .contains(monitors.named("failing{kind=\"receiver\",name=\"down~\"} 1.0"))
                            .contains(monitors.named("sent_total{kind=\"receiver\",name=\"well~\"} 2.0")));
            monitors.kill();
            monitors.raise(1, true, null, "third");
            receivers.answer(post -> 200);
            receivers.startMail();
            monitors.start();

            Stack.eventually().untilAsserted(() -> {
                for (String path : List.of("well", "down", "hung")) {
                    assertThat(receivers.taken(path).stream()
                                    .map(Post::campaign)
                                    .distinct())
                            .as(path)
                            .containsExactlyInAnyOrder("first", "second", "third")
                            .containsSubsequence("first", "second");
                }
                assertThat(receivers.mails("example.com")).hasSize(3);
                assertThat(receivers.taken("slack-hush"))
                        .singleElement()
                        .asString()
                        .contains("campaign first");
            });
            assertThat(receivers.taken("well"))
                    .filteredOn(post -> post.campaign().equals("first"))
                    .hasSize(1);
            assertThat(receivers.mails("example.com"))
                    .map(MimeMessage::getMessageID)
                    .as("one id for an alert, at every try and for every receiver")
                    .hasSameElementsAs(receivers.tried.stream()
                            .filter(post -> post.id() != null)
                            .map(post -> "<" + post.id() + "@example.com>")
                            .toList());
            assertThat(monitors.logs()).doesNotContain("hush", Monitors.SECRET, "\tat ");
        }
    }

    @Test
    void fiveMissedRunsOfAReportAreMadeUpOnce() throws IOException {
        Stack.assumeTrino();
        ZonedDateTime run = ZonedDateTime.now(ZoneId.of(ZONE)).minusSeconds(15).truncatedTo(ChronoUnit.MINUTES);
        String schedule = run.getMinute() + " * * * *";
        String question =
                "'schedule':'%s','time_zone':'%s','query':'/api/v1/funnel','range':'today'".formatted(schedule, ZONE);
        try (Receivers receivers = new Receivers();
                Monitors monitors = Monitors.ofNewTopic(stack, folder)) {
            monitors.write(
                    "reports.json",
                    "{%s,'reports':{'file~':{%s,'folder':'%s/out'},'mail~':{%2$s,'email':'books@example.com'}}}"
                            .formatted(receivers.smtp(), question, folder));
            for (String report : List.of("file~", "mail~")) {
                monitors.lastRan(report, schedule, ZONE, run.toInstant().minus(Duration.ofHours(5)));
            }

            monitors.start();
            monitors.awaitLog("file~ has ended its run", "mail~ has ended its run");

            String name =
                    monitors.named("file~-") + run.format(DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HHmmXX")) + ".csv";
            long requests = stack.count("db.all_bid_requests WHERE NOT is_test AND source_row_index = 0"
                    + " AND event_timestamp >= "
                    + Query.literal(
                            run.minusMinutes(1).truncatedTo(ChronoUnit.DAYS).toInstant())
                    + " AND event_timestamp < " + Query.literal(run.toInstant()));
            String start = "stage,events\r\nrequests," + requests + "\r\n";
            assertThat(folder.resolve("out").toFile().list()).containsExactly(name);
            assertThat(folder.resolve("out").resolve(name)).content().startsWith(start);
            assertThat(receivers.mails("example.com"))
                    .singleElement()
                    .satisfies(mail -> assertThat(((Multipart) mail.getContent())
                                    .getBodyPart(1)
                                    .getInputStream())
                            .asString(UTF_8)
                            .startsWith(start));
        }
    }
}
