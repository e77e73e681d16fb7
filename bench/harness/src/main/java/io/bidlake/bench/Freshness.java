package io.bidlake.bench;

import static java.util.Objects.requireNonNull;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.generator.Generator;
import io.bidlake.generator.Rates;
import io.bidlake.generator.Totals;
import io.bidlake.generator.Traffic;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Numerals;
import io.bidlake.services.Polling;
import io.bidlake.services.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.connect.events.AvroUtil;
import org.apache.iceberg.connect.events.CommitToTable;
import org.apache.iceberg.data.IcebergGenerics;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.util.SnapshotUtil;

/** Times the whole funnel's events from when each is due at the producer until a snapshot of its table has it. */
record Freshness(Rig rig, Feed feed) {
    private static final List<Integer> RATES = List.of(5_000, 10);
    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final List<Dataset> TABLES =
            List.of(Dataset.BID_REQUESTS, Dataset.IMPRESSIONS, Dataset.METRIC_DELTAS);

    private record Landing(Record row, long visibleAt) {
        long sentAt() {
            return ((OffsetDateTime) row.getField("received_at")).toInstant().toEpochMilli();
        }

        String campaign() {
            return String.valueOf(row.getField("campaign_id"));
        }
    }

    /** The pipeline is running, and warm. */
    void measure(Duration length, Report report) {
        TextTable rows = new TextTable("requests a second", "table", "events", "p50 seconds", "p99 seconds");
        double worst = 0;
        for (int rate : RATES) {
            Map<Dataset, Long> before = TABLES.stream()
                    .collect(Collectors.toMap(
                            Function.identity(),
                            table -> rig.table(table).currentSnapshot().snapshotId()));
            send(rate, length);
            Function<Dataset, List<Landing>> landings = table -> landings(table, requireNonNull(before.get(table)));
            List<Landing> impressions = landings.apply(Dataset.IMPRESSIONS);
            for (Dataset table : TABLES) {
                List<Long> millis = table == Dataset.METRIC_DELTAS
                        ? ofMetrics(impressions, landings.apply(table))
                        : ofFacts(landings.apply(table));
                IntToDoubleFunction seconds =
                        percent -> Percentile.of(percent, millis.stream().mapToDouble(Long::doubleValue)) / 1000;
                rows.add(
                        rate,
                        table.table(),
                        millis.size(),
                        Report.rounded(seconds.applyAsDouble(50), 1),
                        Report.rounded(seconds.applyAsDouble(99), 1));
                worst = Math.max(worst, seconds.applyAsDouble(99));
            }
        }
        report.add(rows);
        report.add("freshness_p99_seconds", worst, 1);
    }

    /** Returns once all of it is in the tables. */
    private void send(int rate, Duration length) {
        Deployment deployment = rig.deployment();
        long before = Rig.total(rig.table(Dataset.IMPRESSIONS), "total-records");
        Generator generator = new Generator(
                Traffic.of(
                        "--rate=" + rate,
                        "--requests=" + rate * length.toSeconds(),
                        "--seed=" + rate,
                        "--disorder-rate=0",
                        "--test-rate=0"),
                deployment.profile(),
                Rates.ONLY_DOLLARS);
        try (Progress unused = new Progress(() -> "Sending " + Numerals.count(rate) + " requests a second");
                Topics topics = new Topics(deployment)) {
            Totals totals = generator.run();
            feed.add(totals);
            long impressions = before + totals.rows().getOrDefault(Dataset.IMPRESSIONS.table(), 0L);
            CatchUp catchUp = new CatchUp(deployment, topics, PATIENCE, line -> {});
            catchUp.awaitJob(topics.ends(RawTopic.names()));
            Table table = rig.table(Dataset.IMPRESSIONS);
            boolean landed = Polling.until(() -> Rig.total(table, "total-records") == impressions, PATIENCE);
            catchUp.awaitCommitted();
            if (!landed || !catchUp.hindrances().isEmpty()) {
                throw new Failure("The traffic did not reach its tables; see " + rig.logs() + ".");
            }
        }
    }

    private List<Landing> landings(Dataset dataset, long afterSnapshot) {
        Table table = rig.table(dataset);
        Map<Long, Long> commitTimes = commitTimes(dataset);
        List<String> columns = Stream.of("received_at", "campaign_id", "impressions")
                .filter(column -> table.schema().findField(column) != null)
                .toList();
        List<Landing> landings = new ArrayList<>();
        for (Snapshot snapshot :
                SnapshotUtil.ancestorsBetween(table, table.currentSnapshot().snapshotId(), afterSnapshot)) {
            long visibleAt = commitTimes.getOrDefault(snapshot.snapshotId(), System.currentTimeMillis());
            try (CloseableIterable<Record> rows = IcebergGenerics.read(table)
                    .appendsBetween(snapshot.parentId(), snapshot.snapshotId())
                    .select(columns)
                    .build()) {
                rows.forEach(row -> landings.add(new Landing(row, visibleAt)));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return landings;
    }

    /** A snapshot's own time is from before its commit. The sink announces it afterwards. */
    private Map<Long, Long> commitTimes(Dataset dataset) {
        Map<Long, Long> times = new HashMap<>();
        try (Topics topics = new Topics(rig.deployment())) {
            topics.read(Map.of(), topics.ends(List.of("iceberg-control." + dataset.connector())), record -> {
                if (AvroUtil.decode(record.value()).payload() instanceof CommitToTable commit) {
                    times.put(commit.snapshotId(), record.timestamp());
                }
                return true;
            });
        }
        return times;
    }

    private static List<Long> ofFacts(List<Landing> facts) {
        return facts.stream().map(fact -> fact.visibleAt() - fact.sentAt()).toList();
    }

    /** A campaign's n-th impression is in the metrics once they count n. */
    private static List<Long> ofMetrics(List<Landing> impressions, List<Landing> deltas) {
        Map<String, Queue<Long>> sent = impressions.stream()
                .collect(Collectors.groupingBy(
                        Landing::campaign,
                        Collectors.mapping(Landing::sentAt, Collectors.toCollection(PriorityQueue::new))));
        List<Long> delays = new ArrayList<>();
        for (Landing delta : deltas.stream()
                .sorted(Comparator.comparingLong(Landing::visibleAt))
                .toList()) {
            for (long left = (Long) delta.row().getField("impressions"); left > 0; left--) {
                delays.add(delta.visibleAt()
                        - requireNonNull(sent.get(delta.campaign())).remove());
            }
        }
        if (delays.size() != impressions.size()) {
            throw new Failure("The metrics count " + delays.size() + " of " + impressions.size() + " impressions.");
        }
        return delays;
    }
}
