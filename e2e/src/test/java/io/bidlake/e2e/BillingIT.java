package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(8)
class BillingIT extends OnSharedStack {
    static String impression(String id, String campaign, Instant time, String more) {
        return "{\"impression_id\":\"%s\",\"campaign_id\":\"%s\",\"win_price\":2,\"event_timestamp\":\"%s\",\"received_at\":\"%3$s\"%s}"
                .formatted(id, campaign, time, more);
    }

    private static String click(String id, String impression, Instant time) {
        return "{\"click_id\":\"%s\",\"impression_id\":\"%s\",\"cost\":0.5,\"event_timestamp\":\"%s\",\"received_at\":\"%3$s\"}"
                .formatted(id, impression, time);
    }

    @Test
    void viewsGiveRatiosOfSumsAndCtrByWindow() {
        Stack.assumeTrino();
        Instant hour = Instant.now().minus(Duration.ofDays(2)).truncatedTo(ChronoUnit.HOURS);
        stack.produce(
                "impressions",
                impression("view-1", "views", hour.plusSeconds(10), ""),
                impression("view-2", "views", hour.plusSeconds(29), ""),
                impression("view-3", "views", hour.plusSeconds(30), ""),
                impression("view-4", "views", hour.plusSeconds(90), ""));
        stack.produce(
                "clicks",
                click("view-slow", "view-1", hour.plusSeconds(26)),
                click("view-quick", "view-2", hour.plusSeconds(44)));
        stack.produce(
                "conversions",
                "{\"conversion_id\":\"view\",\"click_id\":\"view-quick\",\"amount\":2.016,\"received_at\":\""
                        + hour.plusSeconds(50) + "\"}");

        stack.awaitLines(
                "SELECT impressions, clicks, conversions, spend_usd, ctr, cpc, cpm, conversion_rate, cpa, roas FROM db.metrics_hour WHERE campaign_id = 'views'",
                "4|2|1|1.008|0.5|0.504|252.0|0.5|1.008|2.0");
        assertThat(
                        stack.lines(
                                "SELECT ctr, cpc, cpa FROM db.metrics_minute WHERE campaign_id = 'views' AND minute(window_start) = 1"))
                .containsExactly("0.0|null|null");
        stack.awaitLines(
                "SELECT minute(window_start), second(window_start), impressions, clicks, ctr FROM db.ctr_by_campaign WHERE campaign_id = 'views'",
                "0|0|2|1|0.5",
                "0|30|1|0|0.0",
                "1|30|1|0|0.0");
    }

    @Test
    void anOpenTransactionHoldsTheClockSoThatChildrenWaitForTheirParents() {
        Stack.assumeTrino();
        stack.with(deployment -> {
            try (KafkaProducer<byte[], byte[]> producer =
                    deployment.newProducer(Map.of("transactional.id", "held-back"))) {
                producer.initTransactions();
                producer.beginTransaction();
                producer.send(new ProducerRecord<>(
                                "bid-requests",
                                1,
                                null,
                                "{\"id\":\"held\",\"imp\":[{}],\"app\":{\"publisher\":{\"id\":\"p\"}}}"
                                        .getBytes(UTF_8)))
                        .get();
                stack.produce(
                        "impressions", "{\"impression_id\":\"held\",\"request_id\":\"held\",\"campaign_id\":\"held\"}");
                await().pollInSameThread()
                        .during(Duration.ofSeconds(14))
                        .atMost(Duration.ofMinutes(1))
                        .pollInterval(Duration.ofSeconds(2))
                        .until(() -> stack.count("db.impressions WHERE impression_id = 'held'") == 0);
                producer.commitTransaction();
            }
            return null;
        });
        // The transaction's marker now ends that partition, and the clock must get past it for an orphan's wait to end.
        stack.produce("impressions", "{\"impression_id\":\"held-orphan\",\"request_id\":\"never\"}");

        stack.awaitLines(
                "SELECT impression_id, publisher_id, is_matched FROM db.impressions WHERE impression_id LIKE 'held%'",
                "held|p|true", "held-orphan|null|false");
    }
}
