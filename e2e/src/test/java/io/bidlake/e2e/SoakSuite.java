package io.bidlake.e2e;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.iceberg.HasTableOperations;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Steady traffic with the stack's own upkeep, for several times as long as any of its windows. It prints a reading every
 * 30 s; {@code -Dminutes} sets its length, and {@code -Drate} the requests a second.
 */
class SoakSuite {
    /** RocksDB compacts in full about every two and a half windows, which must fit a third of the run. */
    private static final String WINDOW = "10m";

    private record Reading(
            long memoryMegabytes,
            long files,
            long metadataKilobytes,
            long freshnessSeconds,
            long checkpointMegabytes,
            long roundEnd,
            long roundSeconds,
            long rowsRead) {}

    @Test
    void nothingGrowsWithoutBound(@TempDir Path config) throws IOException {
        int minutes = Integer.getInteger("minutes", 90);
        long rate = Integer.getInteger("rate", 1_000);
        Files.writeString(config.resolve("billing.json"), "{\"join_window\": \"" + WINDOW + "\"}");
        Files.copy(Shell.ROOT.resolve("config/example-rates.csv"), config.resolve("rates.csv"));
        Files.copy(Shell.ROOT.resolve("config/content-rules.json"), config.resolve("content-rules.json"));
        try (Stack stack = new Stack("soak")) {
            stack.shell()
                    .with("BIDLAKE_MAINTAIN_OPTIONS", "")
                    .with("BIDLAKE_CONFIG", config.toString())
                    .with("BIDLAKE_JOB_OPTIONS", "--horizon " + WINDOW + " --attribution-window " + WINDOW)
                    .bidlake("up")
                    .ok();
            // Settlement reaches back as far as events are late, and the generator's are by up to an hour.
            Shell.Running traffic = stack.shell()
                    .startBidlake(
                            "generate",
                            "--json",
                            "--late-rate=0",
                            "--rate=" + rate,
                            "--requests=" + rate * 60 * minutes);
            List<Reading> readings = new ArrayList<>();
            // Those of this suite's own readings are not upkeep's.
            try (RowsRead rows = new RowsRead(stack, statement -> !statement.contains("doubtful"))) {
                Stack.eventually()
                        .atMost(Duration.ofMinutes(2L * minutes))
                        .pollDelay(Duration.ofSeconds(30))
                        .pollInterval(Duration.ofSeconds(30))
                        .until(() -> {
                            readings.add(read(stack, rows.total()));
                            System.out.println("FIGURE " + Instant.now() + " " + readings.get(readings.size() - 1));
                            return !traffic.process().isAlive();
                        });
            }
            GeneratedRun run =
                    new GeneratedRun(stack, Map.of(), traffic.finish().json());
            stack.bidlake("verify").ok();
            run.assertTablesMatchTotals();

            SoftAssertions.assertSoftly(softly -> {
                Map.<String, List<Long>>of(
                                "memory",
                                        readings.stream()
                                                .map(Reading::memoryMegabytes)
                                                .toList(),
                                "files", readings.stream().map(Reading::files).toList(),
                                "metadata",
                                        readings.stream()
                                                .map(Reading::metadataKilobytes)
                                                .toList(),
                                "state",
                                        readings.stream()
                                                .map(Reading::checkpointMegabytes)
                                                .toList(),
                                "rows that a round reads", rowsByRound(readings))
                        // Each saws up and down with the rounds, so the peaks are compared. Even growth would give 1.5.
                        .forEach((name, values) -> {
                            System.out.println("FIGURE " + name + " " + peak(values, 1) + " then " + peak(values, 2));
                            softly.assertThat(peak(values, 2)).as(name).isBetween(1L, peak(values, 1) * 5 / 4);
                        });
                softly.assertThat(peak(
                                readings.stream().map(Reading::freshnessSeconds).toList(), 2))
                        .as("the alert's threshold")
                        .isLessThanOrEqualTo(30);
            });
        }
    }

    private static long peak(List<Long> values, int third) {
        return Collections.max(values.subList(values.size() * third / 3, values.size() * (third + 1) / 3));
    }

    /** Its length in seconds depends on what else the machine does. */
    private static List<Long> rowsByRound(List<Reading> readings) {
        Map<Long, Long> totalsByEnd = new TreeMap<>();
        readings.forEach(reading -> totalsByEnd.putIfAbsent(reading.roundEnd(), reading.rowsRead()));
        List<Long> totals = List.copyOf(totalsByEnd.values());
        return IntStream.range(1, totals.size())
                .mapToObj(round -> totals.get(round) - totals.get(round - 1))
                .toList();
    }

    private static Reading read(Stack stack, long rowsRead) {
        String pids = stack.processes().stream()
                .map(process -> Long.toString(process.pid()))
                .collect(Collectors.joining(","));
        long kilobytes = stack.shell()
                .run("ps", "-o", "rss=", "-p", pids)
                .out()
                .lines()
                .mapToLong(line -> Long.parseLong(line.strip()))
                .sum();
        String metrics = stack.metrics();
        long metadata = stack.with(deployment -> {
            Table table = deployment.catalog().loadTable(TableIdentifier.parse("db.bid_requests"));
            return table.io()
                    .newInputFile(
                            ((HasTableOperations) table).operations().current().metadataFileLocation())
                    .getLength();
        });
        return new Reading(
                kilobytes >> 10,
                values(metrics, "table_files").sum(),
                metadata >> 10,
                values(metrics, "table_freshness_seconds").max().orElseThrow(),
                values(metrics, "job_checkpoint_bytes").sum() >> 20,
                values(metrics, "upkeep_succeeded_seconds").sum(),
                values(metrics, "upkeep_round_seconds").sum(),
                rowsRead);
    }

    private static LongStream values(String metrics, String name) {
        return metrics.lines()
                .filter(line -> line.startsWith("bidlake_" + name))
                .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' '))));
    }
}
