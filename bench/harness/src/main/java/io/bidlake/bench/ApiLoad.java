package io.bidlake.bench;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.generator.Generator;
import io.bidlake.generator.Rates;
import io.bidlake.generator.Totals;
import io.bidlake.generator.Traffic;
import io.bidlake.lake.verify.Verification;
import io.bidlake.local.Service;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.PlainJson;
import java.math.BigDecimal;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Times the API under 16 clients, each asking about any of 1,000 campaigns, while traffic for those flows in. */
record ApiLoad(Rig rig) {
    private static final int CLIENTS = 16;
    private static final int CAMPAIGNS = 1_000;
    static final int REQUESTS_PER_SECOND = 500;
    private static final Duration PAUSE = Duration.ofMillis(50);
    private static final Duration WARM_UP = Duration.ofSeconds(10);
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    TextTable measure(Duration length) throws Exception {
        rig.start(Service.TRINO, Service.API);
        storeTwoYears();
        rig.startPipeline();
        rig.start(Service.MONITOR);
        generator("--requests=100000", "--history=1h").run();
        new Verification(rig.deployment(), CatchUp.PATIENCE, unused -> {}).ofMessages(Map.of());

        Map<String, Supplier<String>> questions = new LinkedHashMap<>();
        Supplier<String> lastHour = () -> "metrics?campaign_id=cmp-#&granularity=MINUTE&from="
                + Instant.now().minusSeconds(3_600);
        questions.put("last hour by minute", lastHour);
        questions.put(
                "last hour by minute, device and country", () -> lastHour.get() + "&group_by=device_type,country");
        questions.put(
                "two years by day",
                () -> "metrics?campaign_id=cmp-#&granularity=DAY&from="
                        + LocalDate.now(ZoneOffset.UTC).minusDays(730));

        Generator traffic = generator("--rate=" + REQUESTS_PER_SECOND);
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            Future<Totals> sending = threads.submit(traffic::run);
            TextTable table =
                    new TextTable("question", "answers", "p50 ms", "p95 ms", "seconds until a posted event shows");
            for (Map.Entry<String, Supplier<String>> question : questions.entrySet()) {

                ask(question.getValue(), WARM_UP, threads);
                Future<Double> shown = threads.submit(this::secondsUntilAnEventShows);
                List<Double> millis = ask(question.getValue(), length, threads);
                IntFunction<BigDecimal> percentile = percent ->
                        Report.rounded(Percentile.of(percent, millis.stream().mapToDouble(Double::doubleValue)), 1);
                table.add(
                        question.getKey(),
                        millis.size(),
                        percentile.apply(50),
                        percentile.apply(95),
                        Report.rounded(shown.get(), 1));
                Progress.say("Asked for " + question.getKey() + ": p95 is " + percentile.apply(95) + " ms");
            }
            traffic.stop();
            sending.get();
            return table;
        } finally {
            traffic.stop();
            threads.shutdownNow();
        }
    }

    private Generator generator(String... flags) {
        return new Generator(
                Traffic.of(Stream.concat(Stream.of("--campaigns=" + CAMPAIGNS), Arrays.stream(flags))
                        .toArray(String[]::new)),
                rig.deployment().profile(),
                Rates.ONLY_DOLLARS);
    }

    /** A row for every campaign and day. */
    private void storeTwoYears() {
        try (Sql sql = new Sql(rig.deployment())) {
            sql.execute(Query.of("""
                INSERT INTO db.metric_deltas (window_start, resolution, campaign_id, ad_id, device_type, country, impressions, clicks, conversions, unpriced, spend_usd, revenue_usd)
                SELECT date_add('day', -age, date_trunc('day', now())), 'DAY', format('cmp-%%d', number), format('cmp-%%d-ad-1', number), 'PHONE', 'USA',
                  random(100000), random(2000), random(100), 0, random(1000000) * 0.0001, random(1000000) * 0.001
                FROM UNNEST(sequence(2, 730)) AS days (age), UNNEST(sequence(1, %d)) AS campaigns (number)""".formatted(CAMPAIGNS)));
        }
    }

    private List<Double> ask(Supplier<String> question, Duration length, ExecutorService threads)
            throws InterruptedException, ExecutionException {
        Instant end = Instant.now().plus(length);
        Callable<List<Double>> client = () -> {
            List<Double> millis = new ArrayList<>();
            for (Random random = new Random(); Instant.now().isBefore(end); Polling.pause(PAUSE)) {
                long start = System.nanoTime();
                call(request(question.get().replace("#", Integer.toString(1 + random.nextInt(CAMPAIGNS)))));
                millis.add((double) (System.nanoTime() - start) / 1e6);
            }
            return millis;
        };
        List<Double> all = new ArrayList<>();
        for (Future<List<Double>> answers : threads.invokeAll(Collections.nCopies(CLIENTS, client))) {
            all.addAll(answers.get());
        }
        return all;
    }

    double secondsUntilAnEventShows() {
        String id = UUID.randomUUID().toString();
        long start = System.nanoTime();
        call(request("events/ingest")
                .POST(HttpRequest.BodyPublishers.ofString(
                        PlainJson.write(Map.of("event_id", id, "event_type", "CLICK", "campaign_id", id)))));
        if (!Polling.until(
                () -> call(request("campaigns/" + id + "/live")).contains("\"clicks\":1"), Duration.ofMinutes(2))) {
            throw new Failure("A posted event has not shown in two minutes; see " + rig.logs() + ".");
        }
        return (double) (System.nanoTime() - start) / 1e9;
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create(rig.url(Service.API) + "/api/v1/" + path));
    }

    private static String call(HttpRequest.Builder request) {
        HttpResponse<String> response = HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
        if (response.statusCode() / 100 != 2) {
            throw new Failure("The API answered " + response.statusCode() + ": " + response.body());
        }
        return response.body();
    }
}
