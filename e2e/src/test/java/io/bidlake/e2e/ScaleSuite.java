package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.generator.Totals;
import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Topics;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Billing at full size, on a stack of its own.  It prints its figures. */
@TestMethodOrder(MethodOrderer.MethodName.class)
class ScaleSuite {
    private static final String[] MILLION = {
        "--requests=1000000",
        "--seed=11",
        "--history=3h",
        "--until=" + Instant.now().truncatedTo(ChronoUnit.MINUTES),
        "--duplicate-rate=0.02",
        "--disorder-rate=0.1",
        "--late-rate=0.02"
    };

    @AutoClose
    private static final Stack STACK = new Stack("scale");

    @BeforeAll
    static void start() {
        STACK.bidlake("up", "--no-job", "--no-connectors").ok();
    }

    @Test
    void aMillionRequestsBillTheSameLiveReplayedAndWithAPartitionHeldBack() {
        STACK.bidlake("up").ok();
        GeneratedRun live = GeneratedRun.of(STACK, (Object[]) MILLION);
        List<String> expected = GeneratedRun.billing(live.totals());
        STACK.bidlake("verify").ok();
        live.assertTablesMatchTotals();
        assertThat(STACK.lines("SELECT coalesce(campaign_id, '" + Totals.ORGANIC + "'), sum("
                        + String.join("), sum(", GeneratedRun.BILLED) + ") FROM db.metrics_day GROUP BY 1"))
                .containsExactlyInAnyOrderElementsOf(expected);
        System.out.println("FIGURE live: " + live.totals().path("rows") + ", " + expected.size() + " campaigns equal");

        // The rest needs only the broker and the registry.
        STACK.local(Map.of()).stop(EnumSet.complementOf(EnumSet.of(Service.KAFKA, Service.REGISTRY)));
        BatchRun input = new BatchRun(STACK);
        BatchRun.Job heldBack = input.job("held-back");
        Shell.Running running = heldBack.start(2);
        STACK.with(deployment -> {
            // Readers of committed records see nothing of a partition behind an open transaction.
            try (KafkaProducer<byte[], byte[]> blocker =
                    deployment.newProducer(Map.of("transactional.id", "blocker", "transaction.timeout.ms", "900000"))) {
                blocker.initTransactions();
                blocker.beginTransaction();
                blocker.send(new ProducerRecord<>(input.name() + ".bid-responses", 0, null, new byte[0]))
                        .get();
                assertThat(GeneratedRun.billing(input.generate(MILLION))).isEqualTo(expected);
                blocker.abortTransaction();
            }
            return null;
        });
        Stack.eventually()
                .atMost(Duration.ofMinutes(10))
                .pollInterval(Duration.ofSeconds(5))
                .untilAsserted(() -> assertThat(heldBack.billing()).isEqualTo(expected));
        running.process().destroy();
        running.finish();

        for (int parallelism : List.of(1, 2)) {
            BatchRun.Job replay = input.job("replay-" + parallelism);
            Instant start = Instant.now();
            replay.start(parallelism, "--bounded").finish().ok();
            System.out.println("FIGURE replay at parallelism " + parallelism + ": "
                    + Duration.between(start, Instant.now()).toSeconds() + " s");
            assertThat(replay.billing()).isEqualTo(expected);
        }
    }

    @Test
    void hotKeysAreTimedBesideSpreadOnes() {
        for (String share : List.of("0", "0.5")) {
            BatchRun input = new BatchRun(STACK);
            JsonNode totals = input.generate(
                    "--requests=100000",
                    "--seed=1",
                    "--rate=0",
                    "--campaigns=1000",
                    "--win-rate=0.8",
                    "--hot-campaign-share=" + share);
            BatchRun.Job job = timed(input, "hot campaign's share " + share);
            assertThat(job.billing()).isEqualTo(GeneratedRun.billing(totals));
        }
        for (int requests : List.of(50_000, 1)) {
            BatchRun input = new BatchRun(STACK);
            STACK.with(deployment -> {
                try (KafkaProducer<byte[], byte[]> producer = deployment.newProducer(Map.of())) {
                    IntStream.range(0, 50_000)
                            .forEach(bid -> Map.of(
                                            "bid-responses",
                                                    "{'id':'r%d','seatbid':[{'seat':'s','bid':[{'id':'%d','impid':'1','price':1,'cid':'c'}]}]}",
                                            "impressions",
                                                    "{'request_id':'r%d','impression_id':'%2$d','bid_id':'%2$d','imp_id':'1','bidder_id':'s','win_price':1}")
                                    .forEach((topic, json) -> producer.send(new ProducerRecord<>(
                                            input.name() + "." + topic,
                                            json.replace('\'', '"')
                                                    .formatted(bid % requests, bid)
                                                    .getBytes(UTF_8)))));
                }
                return null;
            });
            assertThat(timed(input, "100,000 events under " + requests + " request ids")
                            .billing())
                    .containsExactly("c|50000|0|0|50|0");
        }
    }

    /** From the job's first row to its last, which leaves out the start of its JVM. */
    private static BatchRun.Job timed(BatchRun input, String what) {
        BatchRun.Job job = input.job("timed");
        job.start(2, "--bounded").finish().ok();
        LongSummaryStatistics times = new LongSummaryStatistics();
        STACK.with(deployment -> {
            try (Topics topics = new Topics(deployment)) {
                topics.read(
                        Map.of(),
                        topics.ends(Stream.of(Dataset.BID_RESPONSES, Dataset.IMPRESSIONS)
                                .map(job::topic)
                                .toList()),
                        record -> {
                            times.accept(record.timestamp());
                            return true;
                        });
            }
            return null;
        });
        System.out.println(
                "FIGURE " + what + ": " + times.getCount() + " rows in " + (times.getMax() - times.getMin()) + " ms");
        return job;
    }

    @Test
    void sixHoursOfNormalTrafficRaiseNoCriticalAlert() {
        BatchRun input = new BatchRun(STACK);
        JsonNode totals = input.generate(
                "--requests=450000",
                "--seed=2",
                "--history=6h",
                "--simulate-clock",
                "--bid-response-rate=1",
                "--win-rate=1",
                "--campaigns=5",
                "--hot-campaign-share=0.7");
        BatchRun.Job job = input.job("normal");

        job.start(2, "--bounded").finish().ok();

        assertThat(totals.path("campaigns").path("cmp-1").path("impressions").asLong())
                .as("enough for its CTR to be judged")
                .isGreaterThan(360 * 1_100);
        assertThat(job.billing()).isEqualTo(GeneratedRun.billing(totals));
        List<String> alerts = job.rows(Dataset.ALERTS).stream()
                .map(alert -> alert.get("severity") + " " + alert.get("alert_type"))
                .toList();
        System.out.println("FIGURE six hours: "
                + alerts.stream().collect(Collectors.groupingBy(Function.identity(), Collectors.counting())));
        assertThat(alerts).noneMatch(alert -> alert.startsWith("CRITICAL"));
    }

    @Test
    void stateStopsGrowingOnceTheHorizonsHavePassed() {
        try (Stack brief = new Stack("horizons")) {
            STACK.bidlake("down").ok();
            brief.shell()
                    .with("BIDLAKE_JOB_OPTIONS", "--horizon=15s --attribution-window=15s")
                    .with("BIDLAKE_TRINO_JAVA_HOME", "none")
                    .bidlake("up", "--no-connectors")
                    .ok();
            Shell.Running traffic = brief.shell().startBidlake("generate", "--rate=1000", "--requests=150000");
            List<Long> sizes = new ArrayList<>();
            Stack.eventually()
                    .atMost(Duration.ofMinutes(5))
                    .pollInterval(Duration.ofSeconds(5))
                    .until(() -> sizes.add(brief.checkpointBytes())
                            && !traffic.process().isAlive());
            traffic.finish().ok();

            System.out.println("FIGURE checkpoint bytes every 5 s: " + sizes);
            // RocksDB frees space when it compacts, so the size saws up and down around its level.
            long middleThird = Collections.max(sizes.subList(sizes.size() / 3, 2 * sizes.size() / 3));
            assertThat(Collections.max(sizes.subList(2 * sizes.size() / 3, sizes.size())))
                    .isLessThan(middleThird * 5 / 4);
        }
    }
}
