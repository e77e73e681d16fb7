package io.bidlake.bench;

import io.bidlake.generator.Generator;
import io.bidlake.generator.Rates;
import io.bidlake.generator.Totals;
import io.bidlake.generator.Traffic;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MessageCounts;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Sends one contender the funnel's traffic, and holds its tables against the generator's totals. */
final class Feed {
    /** Flink SQL would stop at a malformed message, and is spared tracking events. */
    private static final List<String> FLAGS =
            List.of("--format=avro", "--invalid-rate=0", "--tracking-rate=0", "--disorder-rate=0");

    private static final List<Dataset> FACTS = List.of(
            Dataset.BID_REQUESTS,
            Dataset.BID_RESPONSES,
            Dataset.NO_BIDS,
            Dataset.IMPRESSIONS,
            Dataset.CLICKS,
            Dataset.CONVERSIONS);

    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final Rig rig;
    private final List<Generator> generators = new CopyOnWriteArrayList<>();
    private final List<CompletableFuture<Totals>> runs = new CopyOnWriteArrayList<>();

    Feed(Rig rig) {
        this.rig = rig;
    }

    void start(String... flags) {
        Generator generator = new Generator(
                Traffic.of(Stream.concat(FLAGS.stream(), Stream.of(flags)).toArray(String[]::new)),
                rig.deployment().profile(),
                Rates.ONLY_DOLLARS);
        generators.add(generator);
        runs.add(CompletableFuture.supplyAsync(generator::run, work -> new Thread(work, "generator").start()));
    }

    /** Counts traffic that another has sent. */
    void add(Totals totals) {
        runs.add(CompletableFuture.completedFuture(totals));
    }

    void stop() {
        generators.forEach(Generator::stop);
    }

    long requests() {
        return generators.stream().mapToLong(Generator::requestsSent).sum();
    }

    /** Waits until all are sent. */
    long events() {
        return totals().flatMap(totals -> totals.topics().values().stream())
                .mapToLong(MessageCounts::sent)
                .sum();
    }

    private Stream<Totals> totals() {
        return runs.stream().map(CompletableFuture::join);
    }

    private long rows(Dataset table) {
        return totals().mapToLong(totals -> totals.rows().getOrDefault(table.table(), 0L))
                .sum();
    }

    /** By the tables' metadata, which costs the contender next to nothing. */
    void awaitRows(Duration patience) {
        for (Dataset table : FACTS) {
            long rows = rows(table);
            if (!Polling.until(() -> Rig.total(rig.table(table), "total-records") >= rows, patience)) {
                throw new Failure(
                        table.table() + " has not got its " + rows + " rows in time; see " + rig.logs() + ".");
            }
        }
    }

    void check() {
        if (!Polling.until(() -> differences().isEmpty(), PATIENCE)) {
            throw new Failure(
                    "The tables differ from the generator's totals by " + differences() + "; see " + rig.logs() + ".");
        }
    }

    /** To a ten-thousandth of a dollar, since Flink SQL rounds in its own way. */
    private Map<String, BigDecimal> differences() {
        Map<String, BigDecimal> lacking = new TreeMap<>();
        totals().forEach(totals -> totals.campaigns().forEach((campaign, sums) -> {
            lacking.merge(campaign + " impressions", BigDecimal.valueOf(sums.impressions()), BigDecimal::add);
            lacking.merge(campaign + " clicks", BigDecimal.valueOf(sums.clicks()), BigDecimal::add);
            lacking.merge(campaign + " spend_usd", sums.spend(), BigDecimal::add);
        }));
        try (Sql sql = new Sql(rig.deployment())) {
            for (Dataset table : FACTS) {
                long stored =
                        sql.number(Query.of("SELECT count(*) FROM :table").with("table", Query.table(table.table())));
                lacking.put(table.table(), BigDecimal.valueOf(rows(table) - stored));
            }
            for (String column : List.of("impressions", "clicks", "spend_usd")) {
                sql.forEachRow(
                        Query.of(
                                        "SELECT campaign_id, CAST(-coalesce(sum(:column), 0) AS varchar) FROM db.metric_deltas GROUP BY 1")
                                .with("column", Query.name(column)),
                        row -> lacking.merge(
                                row.get(0) + " " + column,
                                new BigDecimal(String.valueOf(row.get(1))),
                                BigDecimal::add));
            }
        }
        lacking.values().removeIf(amount -> Math.abs(amount.doubleValue()) < 1e-4);
        return lacking;
    }
}
