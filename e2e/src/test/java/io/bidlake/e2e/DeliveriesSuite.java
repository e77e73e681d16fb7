package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.AuditTrail.Action;
import io.bidlake.services.Notes;
import io.bidlake.services.sql.Sql;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Notifications and reports, through kills of monitors and bad edits. */
@Order(4)
class DeliveriesSuite extends OnSharedStack {
    @Test
    void twoMonitorsDoubleNothingAndNeitherABadMessageNorABadEditStopsThem() throws IOException {
        Stack.assumeTrino();
        try (Receivers receivers = new Receivers();
                Monitors monitors = Monitors.ofNewTopic(stack, folder)) {
            Map<String, Integer> objections = Map.of("refused", 422, "crashes", 500);
            receivers.answer(post -> objections.getOrDefault(post.campaign(), 200));
            monitors.start();
            monitors.start();
            Stack.eventually().until(() -> monitors.logs().split("Serving metrics", -1).length == 3);
            monitors.write("notifications.json", "{'receivers':{'hook~':{" + receivers.webhook("hook") + "}}}");
            Stack.eventually()
                    .until(() -> sharesOf(monitors.named("bidlake-deliver-receiver-hook~"))
                            .equals(List.of(1, 1)));
            monitors.awaitLog("hook~ gets what");
            monitors.bidlake("notify").ok();

            monitors.write("notifications.json", "{'receivers':");
            monitors.awaitLog("not valid JSON at line 1. Its last good content stays in force.");
            assertThat(monitors.bidlake("plan").out()).contains("FAULT " + folder + "/notifications.json");
            stack.produce(monitors.topic(), "no alert");
            monitors.raise(0, true, null, "refused", "crashes", "left");
            monitors.raise(1, true, null, "right");
            monitors.awaitLog("for campaign refused: it answers HTTP 422", "it is no alert");
            receivers.answer(post -> 200);

            Stack.eventually()
                    .untilAsserted(() -> assertThat(receivers.taken("hook"))
                            .map(Receivers.Post::campaign)
                            .containsExactlyInAnyOrder("", "left", "right", "crashes")
                            .containsSubsequence("left", "crashes"));
            assertAnEditKeepsWhatWaits(monitors, receivers);
            assertOneRunOfAReport(monitors, receivers);
        }
    }

    private static void assertAnEditKeepsWhatWaits(Monitors monitors, Receivers receivers) throws IOException {
        receivers.answer(post -> post.path().equals("hook") ? 410 : 200);
        monitors.raise(0, true, null, "waiting");
        monitors.awaitLog("it answers HTTP 410");

        monitors.write("notifications.json", "{'receivers':{'hook~':{" + receivers.webhook("moved") + "}}}");

        Stack.eventually()
                .untilAsserted(() -> assertThat(receivers.taken("moved"))
                        .map(Receivers.Post::campaign)
                        .containsOnly("waiting"));
    }

    private void assertOneRunOfAReport(Monitors monitors, Receivers receivers) throws IOException {
        String report = "{'schedule':'0 0 1 1 *','query':'/api/v1/funnel','email':'%s'}";
        monitors.lastRan("missed~", "0 0 1 1 *", "Z", Instant.EPOCH);
        monitors.lastRan("changed~", "0 0 2 1 *", "Z", Instant.EPOCH);
        receivers.stopMail();
        monitors.write(
                "reports.json",
                "{%s,'reports':{'missed~':%s,'changed~':%s}}"
                        .formatted(
                                receivers.smtp(),
                                report.formatted("a@missed.example"),
                                report.formatted("a@changed.example")));
        String group = monitors.named("bidlake-deliver-report-missed~");
        monitors.awaitLog("missed~ fails");
        Stack.eventually().until(() -> sharesOf(group).size() == 2);
        receivers.startMail();

        monitors.awaitLog("missed~ has ended its run");
        Stack.eventually().until(() -> sharesOf(group).isEmpty());
        assertThat(receivers.mails("missed.example")).hasSize(1);
        assertThat(receivers.mails("changed.example")).isEmpty();
    }

    /** How many partitions each member has. */
    private List<Integer> sharesOf(String group) {
        return stack.with(deployment -> deployment
                .admin()
                .describeConsumerGroups(List.of(group))
                .all()
                .toCompletionStage()
                .thenApply(groups -> groups.get(group).members().stream()
                        .map(member -> member.assignment().topicPartitions().size())
                        .toList())
                .exceptionally(noGroupYet -> List.of())
                .toCompletableFuture()
                .get());
    }

    @Test
    void aDayThatFailsItsVerificationWhileTheMonitorIsDeadIsReportedOnce() throws IOException {
        Stack.assumeTrino();
        try (Receivers receivers = new Receivers();
                Monitors monitors = Monitors.ofNewTopic(stack, folder)) {
            monitors.write("notifications.json", "{'receivers':{'hook~':{" + receivers.webhook("hook") + "}}}");
            logVerification(Action.VERIFICATION_FAILED, 1, "before the receiver");
            monitors.start();
            monitors.awaitLog("hook~ gets what");
            monitors.kill();

            logVerification(Action.VERIFICATION_FAILED, 2, "first failure");
            logVerification(Action.VERIFICATION_FAILED, 2, "an hour later");
            monitors.start();
            Stack.eventually().until(() -> !receivers.taken("hook").isEmpty());
            logVerification(Action.VERIFICATION_FAILED, 2, "two hours later");
            logVerification(Action.VERIFICATION_GAP, 2, "a gap");

            Stack.eventually()
                    .untilAsserted(() -> assertThat(receivers.taken("hook"))
                            .map(post -> Json.parse(post.body()))
                            .map(notice -> notice.get("type").asText() + " "
                                    + notice.get("message").asText())
                            .containsExactly("VERIFICATION_FAILED first failure", "VERIFICATION_GAP a gap"));
        } finally {
            stack.query("DELETE FROM db.audit_trail WHERE action LIKE 'VERIFICATION%' AND year(period_start) = 1970");
        }
    }

    private void logVerification(Action action, int day, String detail) {
        stack.with(deployment -> {
            Notes.auditTrail(deployment.catalog());
            try (Sql sql = new Sql(deployment)) {
                AuditTrail.logPeriod(sql, Instant.now(), action, null, Instant.ofEpochSecond(day * 86_400L), detail);
            }
            return null;
        });
    }
}
