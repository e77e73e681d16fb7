package io.bidlake.bench;

import static java.util.Objects.requireNonNull;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.iceberg.Table;

/** Watches one run until its tables have exactly the rows that it should, and works out what it cost. */
final class Meter {
    private static final Duration STALL = Duration.ofMinutes(2);
    private static final Pattern PEAK_MEMORY = Pattern.compile("VmHWM:\\s+(\\d+) kB");

    private final Rig rig;
    private final String name;
    private final Input input;
    private final List<Table> tables;
    private final long rowsBefore;
    private final long rows;

    Meter(Rig rig, String name, Input input, List<Table> tables, long rows) {
        this.rig = rig;
        this.name = name;
        this.input = input;
        this.tables = tables;
        this.rowsBefore = total("total-records");
        this.rows = rows;
    }

    /** The stages are in the order in which the data passes them. */
    Measurement measure(Stage... stages) throws IOException {
        Stage first = stages[0];
        Stage last = stages[stages.length - 1];
        Map<String, Double> sharedWhenWarm = sharedCpuSeconds();
        try (Progress unused = new Progress(
                () -> name + " is at " + Math.round(100 * last.latest().share()) + "%")) {
            while (last.latest().share() < 1 || first.latest().share() < 1) {
                Stage.Reading warmBefore = first.warm();
                await(
                        () -> Arrays.stream(stages)
                                        .filter(stage -> stage.poll(input.warmUp()))
                                        .count()
                                > 0,
                        stages);
                sharedWhenWarm = first.warm().equals(warmBefore) ? sharedWhenWarm : sharedCpuSeconds();
            }
            await(() -> landed() >= rows, stages);
            last.readAt(1);
        }
        if (landed() != rows) {
            throw new Failure(name + " wrote " + landed() + " rows, and should have written " + rows + ".");
        }
        double perEvent = 1e6 / (double) input.messages();
        Map<String, Double> cpu = new LinkedHashMap<>();
        double sinceStart = 0;
        double megabytes = 0;
        for (Stage stage : stages) {
            cpu.put(stage.name(), stage.atWarmPace(Stage.Reading::cpuSeconds) * stage.speed() * perEvent);
            sinceStart += stage.latest().cpuSeconds() * stage.speed() * perEvent;
            megabytes += peakMegabytes(stage.process());
        }
        double speed = last.latest().probe().speedSince(first.warm().probe());
        for (Map.Entry<String, Double> service : sharedCpuSeconds().entrySet()) {
            double cost = (service.getValue() - requireNonNull(sharedWhenWarm.get(service.getKey())))
                    / (1 - first.warm().share())
                    * speed
                    * perEvent;
            cpu.put(service.getKey(), cost);
            sinceStart += cost;
        }
        double seconds = Arrays.stream(stages)
                .mapToDouble(stage -> stage.atWarmPace(Stage.Reading::clockSeconds))
                .max()
                .orElseThrow();
        return new Measurement(
                (double) input.messages() / seconds,
                cpu,
                sinceStart,
                megabytes,
                (double) total("total-files-size") / (double) total("total-records"),
                speed);
    }

    private long landed() {
        return total("total-records") - rowsBefore;
    }

    private long total(String figure) {
        return tables.stream().mapToLong(table -> Rig.total(table, figure)).sum();
    }

    private void await(BooleanSupplier progress, Stage... stages) {
        BooleanSupplier hasDied =
                () -> Arrays.stream(stages).anyMatch(stage -> !stage.process().isAlive());
        if (!Polling.until(() -> hasDied.getAsBoolean() || progress.getAsBoolean(), STALL) || hasDied.getAsBoolean()) {
            throw new Failure(name + " has stopped at " + landed() + " of " + rows + " rows; see " + rig.logs() + ".");
        }
    }

    private Map<String, Double> sharedCpuSeconds() {
        Map<String, Double> seconds = new LinkedHashMap<>();
        Rig.SHARED.forEach(service -> seconds.put(service.label(), Stage.cpuSeconds(rig.process(service))));
        return seconds;
    }

    /** Only Linux tells; elsewhere it is 0. */
    private static double peakMegabytes(ProcessHandle process) throws IOException {
        Path status = Path.of("/proc", Long.toString(process.pid()), "status");
        Matcher peak = PEAK_MEMORY.matcher(Files.exists(status) ? Files.readString(status) : "");
        return peak.find() ? Double.parseDouble(peak.group(1)) / 1024 : 0;
    }
}
