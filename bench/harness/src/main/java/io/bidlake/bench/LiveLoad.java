package io.bidlake.bench;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.local.Service;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Times {@code live} as a bidder would use it: many reads of many campaigns, while their traffic flows in. */
record LiveLoad(Rig rig) {
    private static final int CAMPAIGNS = 100_000;
    private static final int READS_PER_SECOND = 10_000;
    private static final Duration WARM_UP = Duration.ofSeconds(15);

    /** The pipeline and the API are running. It leaves the other services at the lowest priority. */
    TextTable measure(Duration length) throws Exception {
        storeToday();
        Process traffic =
                rig.startCommand("generate", "--campaigns=" + CAMPAIGNS, "--rate=" + ApiLoad.REQUESTS_PER_SECOND);
        new ApiLoad(rig).secondsUntilAnEventShows();
        for (int rate : List.of(READS_PER_SECOND / 5, READS_PER_SECOND / 2, READS_PER_SECOND)) {
            reads(rate).run(WARM_UP);
        }
        TextTable table = new TextTable(
                "the API's priority",
                "reads a second",
                "p50 ms",
                "p95 ms",
                "p99 ms",
                "most seconds until a posted event shows");
        addRow(table, "even", length);
        giveWay(traffic.toHandle());
        for (Service service : Service.values()) {
            if (service != Service.API && service != Service.COLLECTOR) {
                giveWay(rig.process(service));
            }
        }
        reads(READS_PER_SECOND).run(WARM_UP);
        addRow(table, "first", length);
        if (!traffic.isAlive()) {
            throw new Failure("The traffic has stopped; see " + rig.logs() + ".");
        }
        return table;
    }

    private SteadyReads reads(int perSecond) {
        return new SteadyReads(URI.create(rig.url(Service.API)), number -> readOfAnyCampaign(), perSecond);
    }

    private static SteadyReads.Read readOfAnyCampaign() {
        String campaign = "cmp-" + (1 + ThreadLocalRandom.current().nextInt(CAMPAIGNS));
        // A refusal ends in one brace, and the figures in two.
        return new SteadyReads.Read(
                "/api/v1/campaigns/" + campaign + "/live", "Host: localhost\r\n", "\"" + campaign + "\"", "}}");
    }

    private void addRow(TextTable table, String name, Duration length) throws IOException {
        AtomicBoolean reading = new AtomicBoolean(true);
        CompletableFuture<Double> slowestEvent = CompletableFuture.supplyAsync(() -> {
            double slowest = 0;
            while (reading.get()) {
                slowest = Math.max(slowest, new ApiLoad(rig).secondsUntilAnEventShows());
            }
            return slowest;
        });
        long start = System.nanoTime();
        double[] millis = reads(READS_PER_SECOND).run(length);
        long rate = millis.length * 1_000_000_000L / (System.nanoTime() - start);
        reading.set(false);
        IntFunction<BigDecimal> percentile =
                percent -> Report.rounded(Percentile.of(percent, Arrays.stream(millis)), 1);
        table.add(
                name,
                rate,
                percentile.apply(50),
                percentile.apply(95),
                percentile.apply(99),
                Report.rounded(slowestEvent.join(), 1));
        Progress.say("Read live with the API's priority " + name + ": p95 is " + percentile.apply(95) + " ms");
    }

    /** Stands in for cores of the API's own. On Linux each thread has a priority, and hands it to those that it starts. */
    private static void giveWay(ProcessHandle process) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of("renice", "-n", "19", "-p"));
        try (Stream<Path> threads = Files.list(Path.of("/proc/" + process.pid() + "/task"))) {
            threads.forEach(thread -> command.add(String.valueOf(thread.getFileName())));
        }
        // It complains of threads that have ended since.
        new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start()
                .waitFor();
    }

    /** For every campaign, two minutes of the last hour and one before it. */
    private void storeToday() {
        try (Sql sql = new Sql(rig.deployment())) {
            sql.execute(Query.of("""
                INSERT INTO db.metric_deltas (window_start, resolution, campaign_id, advertiser_id, impressions, clicks, conversions, unpriced, spend_usd, revenue_usd)
                SELECT date_add('minute', -age - random(20), date_trunc('minute', now())), 'MINUTE', format('cmp-%%d', 1000 * high + low), format('adv-%%d', low),
                  1 + random(1000), random(20), random(2), 0, random(1000000) * 0.000001, random(1000000) * 0.00001
                FROM UNNEST(ARRAY[0, 20, 70]) AS minutes (age), UNNEST(sequence(0, %d)) AS thousands (high), UNNEST(sequence(1, 1000)) AS ones (low)""".formatted(CAMPAIGNS / 1_000 - 1)));
        }
    }
}
