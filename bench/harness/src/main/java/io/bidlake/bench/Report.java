package io.bidlake.bench;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import io.bidlake.bench.Bench.Part;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.services.Numerals;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The medians of all runs, and the ratios between the contenders. */
final class Report {
    private static final int MOST_STOLEN_PERCENT = 10;
    private static final List<String> PROCESSES = List.of("job", "connect", "loop", "kafka", "catalog", "s3");

    private final long requests;
    private final int runs;
    private final Map<Part, List<Measurement>> measurements = new EnumMap<>(Part.class);
    private final List<Freshness.Delay> delays = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private @Nullable BigDecimal settlement;

    Report(long requests, int runs) {
        this.requests = requests;
        this.runs = runs;
    }

    void add(Part contender, Measurement measurement) {
        measurements.computeIfAbsent(contender, unused -> new ArrayList<>()).add(measurement);
    }

    void add(List<Freshness.Delay> measured) {
        delays.addAll(measured);
    }

    void addSettlement(double microseconds) {
        settlement = rounded(microseconds, 1);
    }

    void warnIfStarved(String run, StolenTime before) throws IOException {
        long percent = StolenTime.read().percentSince(before);
        if (percent > MOST_STOLEN_PERCENT) {
            warnings.add("The host kept the cores for " + percent + "% of " + run + ", so do not trust it.");
        }
    }

    private double median(Part contender, ToDoubleFunction<Measurement> figure) {
        return Percentile.of(
                50, requireNonNull(measurements.get(contender)).stream().mapToDouble(figure));
    }

    private Map<String, BigDecimal> figuresOf(Part contender) {
        Map<String, BigDecimal> figures = new LinkedHashMap<>();
        figures.put("events_per_second", rounded(median(contender, Measurement::eventsPerSecond), 0));
        figures.put("cpu_microseconds_per_event", rounded(median(contender, Measurement::totalCpu), 1));
        for (String process : PROCESSES) {
            figures.put(
                    "of_which_" + process,
                    rounded(median(contender, run -> run.cpu().getOrDefault(process, 0.0)), 1));
        }
        figures.put("with_start_and_warm_up", rounded(median(contender, Measurement::cpuSinceStart), 1));
        figures.put("peak_memory_megabytes", rounded(median(contender, Measurement::peakMegabytes), 0));
        figures.put("bytes_per_row", rounded(median(contender, Measurement::bytesPerRow), 0));
        figures.put("machine_speed", rounded(median(contender, Measurement::machineSpeed), 2));
        return figures;
    }

    private Map<String, BigDecimal> headlines() {
        Map<String, BigDecimal> headlines = new LinkedHashMap<>();
        addRatio(headlines, Part.FLINK_SQL, Part.BIDLAKE, Measurement::totalCpu);
        addRatio(headlines, Part.FLINK_SQL_DEDUP, Part.BIDLAKE, Measurement::totalCpu);
        addRatio(headlines, Part.FLINK_SQL_FUNNEL, Part.BIDLAKE_FUNNEL, Measurement::totalCpu);
        addRatio(headlines, Part.OTHER_COMMIT, Part.BIDLAKE, Measurement::totalCpu);
        addRatio(headlines, Part.OTHER_COMMIT_FUNNEL, Part.BIDLAKE_FUNNEL, Measurement::totalCpu);
        addRatio(
                headlines,
                Part.STOCK_SINK,
                Part.BIDLAKE_SINK,
                run -> requireNonNull(run.cpu().get("connect")));
        Optional.ofNullable(settlement).ifPresent(cost -> headlines.put("settlement_cpu_microseconds_per_event", cost));
        delays.stream()
                .map(Freshness.Delay::p99Seconds)
                .max(Comparator.naturalOrder())
                .ifPresent(worst -> headlines.put("freshness_p99_seconds", worst));
        return headlines;
    }

    private void addRatio(Map<String, BigDecimal> headlines, Part peer, Part ours, ToDoubleFunction<Measurement> cpu) {
        if (measurements.containsKey(peer) && measurements.containsKey(ours)) {
            String name = "cpu_ratio_vs_" + peer.label();
            List<Measurement> theirRuns = measurements.get(peer);
            List<Measurement> ourRuns = measurements.get(ours);
            double[] ratios = IntStream.range(0, runs)
                    .mapToDouble(run -> ratio(theirRuns.get(run), ourRuns.get(run), cpu))
                    .sorted()
                    .toArray();
            headlines.put(name, rounded(Percentile.of(50, Arrays.stream(ratios)), 2));
            headlines.put(name + "_lowest", rounded(ratios[0], 2));
            headlines.put(name + "_highest", rounded(ratios[runs - 1], 2));
        }
    }

    /** A busy host slows the JVMs by about the square of what it slows the probe, and the costs allow for it only once. */
    private static double ratio(Measurement peer, Measurement ours, ToDoubleFunction<Measurement> cpu) {
        return cpu.applyAsDouble(peer) / cpu.applyAsDouble(ours) * peer.machineSpeed() / ours.machineSpeed();
    }

    String toJson() throws JsonProcessingException {
        Map<String, Object> contenders = new LinkedHashMap<>();
        measurements.keySet().forEach(contender -> contenders.put(contender.label(), figuresOf(contender)));
        Map<String, Object> all = new LinkedHashMap<>(headlines());
        all.put("requests", requests);
        all.put("runs", runs);
        all.put("contenders", contenders);
        all.put("freshness", delays);
        all.put("warnings", warnings);
        return PlainJson.MAPPER
                        .copy()
                        .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                        .writerWithDefaultPrettyPrinter()
                        .writeValueAsString(all)
                + "\n";
    }

    String toText() {
        StringJoiner text = new StringJoiner("\n\n");
        if (!measurements.isEmpty()) {
            TextTable costs = new TextTable(Stream.concat(
                            Stream.of(Numerals.count(requests) + " requests, median of " + runs),
                            measurements.keySet().stream().map(Part::label))
                    .toArray(String[]::new));
            for (String figure :
                    figuresOf(measurements.keySet().iterator().next()).keySet()) {
                costs.add(Stream.concat(
                                Stream.of(figure.replace('_', ' ')),
                                measurements.keySet().stream()
                                        .map(contender -> figuresOf(contender).get(figure)))
                        .toArray());
            }
            text.add(costs.toString());
        }
        if (!delays.isEmpty()) {
            TextTable freshness = new TextTable("requests a second", "table", "events", "p50 seconds", "p99 seconds");
            delays.forEach(delay -> freshness.add(
                    delay.requestsPerSecond(), delay.table(), delay.events(), delay.p50Seconds(), delay.p99Seconds()));
            text.add(freshness.toString());
        }
        warnings.forEach(text::add);
        return text.add(headlines().entrySet().stream()
                        .map(line -> line.getKey() + ": " + line.getValue())
                        .collect(Collectors.joining("\n")))
                .toString();
    }

    static BigDecimal rounded(double value, int places) {
        return BigDecimal.valueOf(value).setScale(places, RoundingMode.HALF_EVEN);
    }
}
