package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.iceberg.HasTableOperations;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.junit.jupiter.api.Test;

/** Steady traffic with the stack's own upkeep. It prints a reading every 30 s; {@code -Dminutes} sets its length. */
class SoakSuite {
    private record Reading(
            long memoryMegabytes,
            long files,
            long metadataKilobytes,
            long freshnessSeconds,
            long checkpointMegabytes) {}

    @Test
    void nothingGrowsWithoutBound() {
        int minutes = Integer.getInteger("minutes", 30);
        try (Stack stack = new Stack("soak")) {
            stack.shell().with("BIDLAKE_MAINTAIN_OPTIONS", "").bidlake("up").ok();
            Shell.Running traffic = stack.shell()
                    .startBidlake("generate", "--json", "--rate=2000", "--requests=" + 2_000L * 60 * minutes);
            List<Reading> readings = new ArrayList<>();
            Stack.eventually()
                    .atMost(Duration.ofMinutes(2L * minutes))
                    .pollDelay(Duration.ofSeconds(30))
                    .pollInterval(Duration.ofSeconds(30))
                    .until(() -> {
                        readings.add(read(stack));
                        System.out.println("FIGURE " + Instant.now() + " " + readings.get(readings.size() - 1));
                        return !traffic.process().isAlive();
                    });
            GeneratedRun run =
                    new GeneratedRun(stack, Map.of(), traffic.finish().json());

            // Each saws up and down with the rounds of upkeep, so the peaks are compared.
            for (ToLongFunction<Reading> figure : List.<ToLongFunction<Reading>>of(
                    Reading::memoryMegabytes, Reading::files, Reading::metadataKilobytes)) {
                long peakOfLastQuarter = readings.stream()
                        .skip(readings.size() * 3L / 4)
                        .mapToLong(figure)
                        .max()
                        .orElseThrow();
                assertThat(peakOfLastQuarter)
                        .isLessThan(readings.stream()
                                        .limit(readings.size() * 3L / 4)
                                        .mapToLong(figure)
                                        .max()
                                        .orElseThrow()
                                * 6
                                / 5);
            }
            assertThat(readings.stream().skip(readings.size() / 4).mapToLong(Reading::freshnessSeconds))
                    .as("the alert's threshold")
                    .allMatch(seconds -> seconds <= 30);
            stack.bidlake("verify").ok();
            run.assertTablesMatchTotals();
        }
    }

    private static Reading read(Stack stack) {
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
                values(metrics, "job_checkpoint_bytes").sum() >> 20);
    }

    private static LongStream values(String metrics, String name) {
        return metrics.lines()
                .filter(line -> line.startsWith("bidlake_" + name))
                .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' '))));
    }
}
