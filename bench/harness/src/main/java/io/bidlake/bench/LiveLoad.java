package io.bidlake.bench;

import io.bidlake.cli.terminal.TextTable;
import io.bidlake.generator.Generator;
import io.bidlake.generator.Totals;
import io.bidlake.local.Service;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;

/** Times {@code live} as a bidder would use it: many reads of many campaigns, while their traffic flows in. */
record LiveLoad(Rig rig) {
    private static final int CAMPAIGNS = 100_000;
    private static final int READS_PER_SECOND = 10_000;
    private static final int WARM_UP_SECONDS = 20;

    /** The pipeline and the API are running. */
    TextTable measure(Duration length) throws Exception {
        storeToday();
        ApiLoad api = new ApiLoad(rig);
        Generator traffic = api.generator(CAMPAIGNS, "--rate=" + ApiLoad.REQUESTS_PER_SECOND);
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            Future<Totals> sending = threads.submit(traffic::run);
            URI url = URI.create(rig.url(Service.API));
            for (int rate : List.of(READS_PER_SECOND / 5, READS_PER_SECOND / 2, READS_PER_SECOND)) {
                new SteadyReads(url, CAMPAIGNS, rate).run(Duration.ofSeconds(WARM_UP_SECONDS), threads);
            }
            long start = System.nanoTime();
            Future<double[]> reading =
                    threads.submit(() -> new SteadyReads(url, CAMPAIGNS, READS_PER_SECOND).run(length, threads));
            Future<Double> slowestEvent = threads.submit(() -> {
                double slowest = 0;
                while (!reading.isDone()) {
                    slowest = Math.max(slowest, api.secondsUntilAnEventShows());
                }
                return slowest;
            });
            double[] millis = reading.get();
            long rate = millis.length * 1_000_000_000L / (System.nanoTime() - start);
            IntFunction<BigDecimal> percentile =
                    percent -> Report.rounded(Percentile.of(percent, Arrays.stream(millis)), 1);
            TextTable table = new TextTable(
                    "campaigns",
                    "reads a second",
                    "p50 ms",
                    "p95 ms",
                    "p99 ms",
                    "most seconds until a posted event shows");
            table.add(
                    CAMPAIGNS,
                    rate,
                    percentile.apply(50),
                    percentile.apply(95),
                    percentile.apply(99),
                    Report.rounded(slowestEvent.get(), 1));
            traffic.stop();
            sending.get();
            return table;
        } finally {
            traffic.stop();
            threads.shutdownNow();
        }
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
