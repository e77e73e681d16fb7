package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.generator.Anomaly;
import io.bidlake.schemas.Dataset;
import java.io.IOException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** A bounded run, and each alert. */
@Order(3)
class BatchSuite extends OnSharedStack {
    @Test
    void aBoundedRunBillsEverythingRaisesEachStagedAlertOnceAndIsNotRepeatedByAccident() {
        BatchRun input = new BatchRun(stack);
        // At noon, so that the budget's day does not end midway.
        String noon = LocalDate.now(ZoneOffset.UTC).minusDays(1) + "T12:00:00Z";
        JsonNode totals = input.generate(
                "--requests=3000",
                "--history=22m",
                "--until=" + noon,
                "--simulate-clock",
                "--seed=3",
                "--click-rate=0.3",
                "--conversion-rate=0.5",
                "--anomaly="
                        + Arrays.stream(Anomaly.values()).map(Anomaly::name).collect(Collectors.joining(",")));
        BatchRun.Job job = input.job("first");

        job.start(2, "--bounded").finish().ok();

        assertThat(job.billing()).isEqualTo(GeneratedRun.billing(totals));
        assertThat(job.rows(Dataset.ALERTS))
                .filteredOn(alert -> alert.get("alert_type").toString().equals("BUDGET"))
                .as("22 minutes at $3 pass both marks of $55")
                .map(alert -> alert.get("campaign_id") + " " + alert.get("severity"))
                .containsExactlyInAnyOrder("staged-budget WARNING", "staged-budget CRITICAL");
        assertThat(job.rows(Dataset.ALERTS))
                .filteredOn(alert -> !alert.get("alert_type").toString().equals("BUDGET"))
                .map(alert -> alert.get("campaign_id") + " " + alert.get("alert_type"))
                .containsExactlyInAnyOrderElementsOf(Arrays.stream(Anomaly.values())
                        .filter(anomaly -> anomaly != Anomaly.BUDGET)
                        .map(anomaly -> anomaly.campaign() + " " + anomaly)
                        .toList());

        assertThat(job.start(1, "--bounded").finish().err()).contains("has run before");
        job.start(1, "--bounded", "--start=committed").finish().ok();
        assertThat(job.billing()).isEqualTo(GeneratedRun.billing(totals));
    }

    @Test
    void aSpentBudgetReachesItsAdvertiserAlone() throws IOException {
        BatchRun input = new BatchRun(stack);
        BatchRun.Job job = input.job("budgets");
        try (Receivers receivers = new Receivers();
                Monitors monitors = new Monitors(stack, folder, job.topic(Dataset.ALERTS))) {
            monitors.write(
                    "notifications.json",
                    "{'receivers':{'all~':{%s,'severities':'CRITICAL'},'shoes~':{%s,'severities':'CRITICAL','advertisers':'shoes'}}}"
                            .formatted(receivers.webhook("all"), receivers.webhook("shoes")));
            monitors.start();
            monitors.awaitLog("all~ gets what", "shoes~ gets what");
            // Each costs 50 cents.
            String impression =
                    "{\"impression_id\":\"%s\",\"campaign_id\":\"%s\",\"advertiser_id\":\"%s\",\"win_price\":500}";
            stack.produce(
                    input.name() + ".impressions",
                    impression.formatted("i1", "shared", "hats"),
                    impression.formatted("i2", "shared", "shoes"),
                    impression.formatted("i3", "own", "shoes"),
                    impression.formatted("i4", "own", "shoes"),
                    impression.formatted("i5", "shared", "hats"));

            job.start(
                            1,
                            "--bounded",
                            "--budgets=" + file("budgets.csv", "campaign_id,daily_budget_usd\nown,1\nshared,1\n"))
                    .finish()
                    .ok();

            Stack.eventually().untilAsserted(() -> {
                assertThat(receivers.taken("all"))
                        .map(post -> post.campaign() + " "
                                + Json.parse(post.body())
                                        .at("/data/advertiser_id")
                                        .asText())
                        .containsExactlyInAnyOrder("own shoes", "shared hats");
                assertThat(receivers.taken("shoes"))
                        .map(Receivers.Post::campaign)
                        .containsExactly("own");
            });
        }
    }
}
