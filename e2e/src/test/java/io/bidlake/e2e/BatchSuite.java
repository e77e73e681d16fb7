package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.generator.Anomaly;
import io.bidlake.schemas.Dataset;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(1)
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
                .map(alert -> alert.get("campaign_id") + " " + alert.get("alert_type"))
                .containsExactlyInAnyOrderElementsOf(Arrays.stream(Anomaly.values())
                        .map(anomaly -> anomaly.campaign() + " " + anomaly)
                        .toList());

        assertThat(job.start(1, "--bounded").finish().err()).contains("has run before");
        job.start(1, "--bounded", "--start=committed").finish().ok();
        assertThat(job.billing()).isEqualTo(GeneratedRun.billing(totals));
    }
}
