package io.bidlake.e2e;

import static io.bidlake.e2e.BillingIT.impression;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Roll-up, retention, {@code --reconcile}, {@code repair} and {@code undo}. */
@Order(2)
class UpkeepSuite extends OnSharedStack {
    @Test
    void totalsSurviveRollUpRetentionAndLateDeltas() {
        Stack.assumeTrino();
        Instant today = Instant.now().truncatedTo(ChronoUnit.DAYS);
        List<Instant> times = Stream.of(3, 40, 400, 800)
                .map(days -> today.minus(Duration.ofDays(days)))
                .flatMap(day -> Stream.of(day.plusSeconds(60), day.plusSeconds(120), day.plusSeconds(7_200)))
                .toList();
        String totals = Stream.of("minute", "hour", "day")
                .map(view -> "SELECT sum(impressions), sum(spend_usd) FROM db.metrics_" + view
                        + " WHERE campaign_id = 'tiers'")
                .collect(Collectors.joining(" UNION "));
        String tiers =
                "SELECT resolution, count(*), sum(impressions) FROM db.metric_deltas WHERE campaign_id = 'tiers' GROUP BY 1";
        Consumer<String> send = round -> stack.produce(
                "impressions",
                times.stream()
                        .map(time -> impression(round + time, "tiers", time, ""))
                        .toArray(String[]::new));

        send.accept("first");
        stack.awaitLines(totals, "12|0.024");
        stack.awaitLines("SELECT count(*) FROM db.impressions WHERE campaign_id = 'tiers'", "12");
        // Of two rounds at once, neither may double anything.
        List<Shell.Running> rivals =
                List.of(stack.shell().startBidlake("maintain"), stack.shell().startBidlake("maintain"));
        assertThat(rivals.get(0).finish().ok().out()
                        + rivals.get(1).finish().ok().out())
                .contains("Retention of facts is off; it would delete 9 rows of db.impressions");
        assertThat(stack.lines(tiers)).containsExactly("MINUTE|12|12");

        send.accept("late");
        stack.awaitLines(totals, "24|0.048");
        stack.awaitLines("SELECT count(*) FROM db.impressions WHERE campaign_id = 'tiers'", "24");
        Shell.Running maintain = stack.shell().startBidlake("maintain", "--retention=minutes,hours,facts", "--accept");
        while (maintain.process().isAlive()) {
            assertThat(stack.lines(totals)).containsExactly("24|0.048");
        }
        assertThat(maintain.finish().ok().out()).contains("Deleted 18 rows of db.impressions");
        assertThat(stack.lines(tiers)).containsExactlyInAnyOrder("MINUTE|3|6", "HOUR|2|6", "DAY|2|12");

        send.accept("backfill");
        stack.awaitLines(totals, "36|0.072");
        assertTheApiGivesWholePeriods(today);
        stack.bidlake("maintain", "--retention=minutes,hours,days").ok();
        // What came for the days without facts is held, so its deltas and settlement's cancel out.
        assertThat(stack.lines(tiers)).containsExactlyInAnyOrder("MINUTE|3|9", "HOUR|2|6", "DAY|1|6");
        stack.bidlake("verify").ok();
    }

    /** Each day has had events in its minutes 1, 2 and 120, three times each. The last of them are not rolled up yet. */
    private void assertTheApiGivesWholePeriods(Instant today) {
        IntFunction<Instant> ago = days -> today.minus(Duration.ofDays(days));
        Function<String, List<String>> ask =
                query -> new Api(stack).lines("/api/v1/metrics?campaign_id=tiers&metrics=impressions,spend&" + query);
        assertThat(ask.apply("granularity=DAY&from=" + ago.apply(800)))
                .containsExactlyElementsOf(Stream.of(800, 400, 40, 3)
                        .map(days -> ago.apply(days) + "|DAY|9|0.018")
                        .toList());
        assertThat(ask.apply("granularity=HOUR&from=" + ago.apply(400).plusSeconds(3_600) + "&to="
                        + ago.apply(3).plusSeconds(3_600)))
                .containsExactly(
                        ago.apply(400) + "|DAY|9|0.018",
                        ago.apply(40) + "|HOUR|6|0.012",
                        ago.apply(40).plusSeconds(7_200) + "|HOUR|3|0.006",
                        ago.apply(3) + "|HOUR|6|0.012");
        assertThat(ask.apply("granularity=MINUTE&from=" + ago.apply(40).plusSeconds(120) + "&to="
                        + ago.apply(40).plusSeconds(180)))
                .containsExactly(ago.apply(40) + "|HOUR|6|0.012");
        assertThat(ask.apply("granularity=TOTAL&from=" + ago.apply(40).plusSeconds(120) + "&to="
                        + ago.apply(3).plusSeconds(120)))
                .containsExactly(ago.apply(40) + "|TOTAL|12|0.024");
    }

    @Test
    void verifyNamesWhatIsLostOrDoubledAndReconcileUndoAndRepairChangeIt() {
        Stack.assumeTrino();
        long offset = stack.ends(List.of("impressions")).get(new TopicPartition("impressions", 0));
        Instant time = Instant.now().minus(Duration.ofHours(5));
        stack.produce(
                "impressions",
                Stream.of("deleted", "copied", "original", "renamed")
                        .map(id -> impression("audit-" + id, "audit's", time, ""))
                        .toArray(String[]::new));
        String billed = "SELECT sum(impressions), sum(spend_usd) FROM db.metrics_day WHERE campaign_id = 'audit''s'";
        stack.awaitLines("SELECT count(*) FROM db.impressions WHERE campaign_id = 'audit''s'", "4");
        stack.awaitLines(billed, "4|0.008");
        stack.query("CREATE TABLE db.saved AS SELECT * FROM db.impressions WHERE campaign_id = 'audit''s'");
        stack.query("DELETE FROM db.impressions WHERE impression_id = 'audit-deleted'");
        stack.query("INSERT INTO db.impressions SELECT * FROM db.saved WHERE impression_id = 'audit-copied'");
        // As if it had come more than a horizon after the first.
        stack.query("UPDATE db.impressions SET impression_id = 'audit-original' WHERE impression_id = 'audit-renamed'");
        stack.query("INSERT INTO db.metric_deltas SELECT * FROM db.metric_deltas WHERE campaign_id = 'audit''s'");

        Shell.Result verify = stack.bidlake("verify");
        stack.query("INSERT INTO db.impressions SELECT * FROM db.saved WHERE impression_id = 'audit-deleted'");
        stack.query("DROP TABLE db.saved");
        Shell.Result reconciled = stack.bidlake("maintain", "--reconcile").ok();

        assertThat(verify.exitCode()).isOne();
        assertThat(verify.out())
                .contains(
                        "LOST: impressions partition 0 offset " + offset + "\n",
                        "DOUBLED: impressions partition 0 offset " + (offset + 1) + "\n",
                        "DOUBLED ID: audit-original again in impressions partition 0 offset " + (offset + 3),
                        "impressions off by 4, spend_usd off by 0.008");
        String ids = "SELECT impression_id FROM db.impressions WHERE campaign_id = 'audit''s'";
        assertThat(stack.lines(ids)).containsExactlyInAnyOrder("audit-deleted", "audit-copied", "audit-original");
        assertThat(stack.lines(billed)).containsExactly("3|0.006");
        stack.bidlake("verify").ok();

        stack.undo(reconciled.out());
        assertThat(stack.lines(ids))
                .containsExactlyInAnyOrder(
                        "audit-deleted", "audit-copied", "audit-copied", "audit-original", "audit-original");
        assertThat(stack.lines(billed)).containsExactly("8|0.016");

        stack.query("DELETE FROM db.impressions WHERE impression_id = 'audit-deleted'");
        // It ends by verifying.
        assertThat(stack.bidlake("repair").ok().out()).contains("Landed 1 row");
        assertThat(stack.lines(ids)).containsExactlyInAnyOrder("audit-deleted", "audit-copied", "audit-original");
        assertThat(stack.lines(billed)).containsExactly("3|0.006");
    }

    @Test
    void payloadsAreClearedByAgeButThoseOfAnEarlierReleaseOnlyWhenAsked() {
        Stack.assumeTrino();
        stack.query("""
                INSERT INTO quarantine.rejected_events
                  (source_topic, source_partition, source_offset, reason, detail, event_id, payload, payload_size, record_timestamp, received_at, payload_expires)
                SELECT topic, 99, days, 'MALFORMED', 'quoted', topic || CAST(days AS varchar), X'01', 1, date_add('day', -days, now()), date_add('day', -days, now()), if(days < 200, true)
                FROM (VALUES 'bid-requests', 'clicks') topics (topic), (VALUES 6, 9, 92, 200) ages (days)""");
        String ours = "quarantine.rejected_events WHERE source_partition = 99";
        String kept = "SELECT event_id FROM " + ours + " AND (payload IS NOT NULL OR detail = 'quoted')";

        stack.bidlake("maintain").ok();
        assertThat(stack.lines(kept))
                .containsExactlyInAnyOrder("bid-requests6", "clicks6", "clicks9", "bid-requests200", "clicks200");
        assertThat(stack.bidlake("status").out()).contains("payloads from an earlier release");

        stack.bidlake("maintain", "--retention=payloads,money_payloads").ok();
        assertThat(stack.lines(kept)).containsExactlyInAnyOrder("bid-requests6", "clicks6", "clicks9");
        assertThat(stack.count(ours)).isEqualTo(8);
        stack.query("DELETE FROM " + ours);
    }
}
