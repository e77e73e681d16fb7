package io.bidlake.bench;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.cli.Bidlake;
import io.bidlake.cli.terminal.Interruption;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.services.Failure;
import io.bidlake.services.Numerals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.Main;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code bidlake bench} command. */
@Command(
        name = "bidlake bench",
        sortOptions = false,
        mixinStandardHelpOptions = true,
        versionProvider = Bidlake.Version.class,
        usageHelpWidth = 110,
        description =
                "Measures the pipeline beside its peers, on a stack of its own. It takes about half an hour, and should have the machine to itself.")
public final class Bench implements Callable<Integer> {
    private static final long LEAST_REQUESTS = 100_000;

    /** What can be measured. */
    enum Part {
        BIDLAKE,
        FLINK_SQL,
        FLINK_SQL_DEDUP,
        BIDLAKE_SINK,
        STOCK_SINK,
        FLOOR,
        FRESHNESS;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Option(names = "--quick", description = "One run of a million requests, and a shorter look at freshness.")
    private boolean quick;

    @Option(names = "--requests", paramLabel = "N", description = "Default: 3,000,000.")
    private @Nullable Long chosenRequests;

    @Option(names = "--runs", paramLabel = "N", description = "Figures are medians of this many. Default: 3.")
    private @Nullable Integer chosenRuns;

    @Option(
            names = "--history",
            paramLabel = "DURATION",
            description = "Spread the requests over this much of the past. Default: 1h.")
    private Duration history = Duration.ofHours(1);

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "PART",
            description =
                    "Of bidlake, flink_sql, flink_sql_dedup, bidlake_sink, stock_sink, floor and freshness. The peers bring bidlake with them.")
    private Set<Part> only = EnumSet.noneOf(Part.class);

    @Option(names = "--json", paramLabel = "PATH", description = "Also write the figures to this file.")
    private @Nullable Path json;

    @Option(names = "--micro", description = "Instead, time the decoder and each transform with JMH.")
    private boolean micro;

    @Option(names = "--api", description = "Instead, time the metrics API under load. It takes JDK 25, for Trino.")
    private boolean api;

    public static void main(String[] args) {
        System.exit(Bidlake.commandLine(new Bench()).execute(args));
    }

    @Override
    public Integer call() throws Exception {
        if (micro) {
            Main.main(new String[] {
                "-f=1",
                "-wi=5",
                "-w=1",
                "-i=10",
                "-r=1",
                "-bm=avgt",
                "-tu=ns",
                "-foe=true",
                "-jvmArgsAppend=-XX:+AlwaysPreTouch"
            });
            return 0;
        }
        if (api) {
            try (Rig rig = new Rig();
                    Interruption unused = new Interruption(rig::stopEverything)) {
                rig.start();
                System.out.println(new ApiLoad(rig).measure(Duration.ofSeconds(quick ? 10 : 30)));
                System.out.println(new LiveLoad(rig).measure(Duration.ofSeconds(quick ? 20 : 120)));
                rig.deleteData();
            }
            return 0;
        }
        long requests = requireNonNullElse(chosenRequests, quick ? 1_000_000L : 3_000_000L);
        int runs = requireNonNullElse(chosenRuns, quick ? 1 : 3);
        if (requests < LEAST_REQUESTS || runs < 1) {
            throw new Failure("It takes at least " + Numerals.count(LEAST_REQUESTS) + " --requests and one run.");
        }
        if (json != null
                && (Files.isDirectory(json)
                        || !Files.isWritable(
                                requireNonNull(json.toAbsolutePath().getParent())))) {
            throw new Failure("Cannot write " + json + ": --json takes a file in a folder that exists.");
        }
        Set<Part> parts = only.isEmpty() ? EnumSet.allOf(Part.class) : only;
        Report report = new Report(requests, runs);
        try (Rig rig = new Rig();
                Interruption unused = new Interruption(rig::stopEverything)) {
            rig.start();
            if (!parts.equals(Set.of(Part.FRESHNESS))) {
                race(rig, Input.generate(rig, requests, history), parts, runs, report);
            }
            if (parts.contains(Part.FRESHNESS)) {
                report.add(new Freshness(rig).measure(Duration.ofSeconds(quick ? 20 : 60)));
            }
            rig.deleteData();
        }
        System.out.println(report.toText());
        if (json != null) {
            Files.writeString(json, report.toJson());
        }
        return 0;
    }

    /** Ours goes first, because the others take its JVM settings and its flat rows. */
    private static void race(Rig rig, Input input, Set<Part> parts, int runs, Report report) throws IOException {
        Map<Part, Contender> contenders = new EnumMap<>(Map.of(
                Part.BIDLAKE,
                new Pipeline(rig),
                Part.FLINK_SQL,
                new FlinkSql(rig, false),
                Part.FLINK_SQL_DEDUP,
                new FlinkSql(rig, true),
                Part.BIDLAKE_SINK,
                new OurSink(rig),
                Part.STOCK_SINK,
                new StockSink(rig),
                Part.FLOOR,
                new Floor(rig)));
        contenders.keySet().removeIf(part -> part != Part.BIDLAKE && !parts.contains(part));
        for (int run = 1; run <= runs; run++) {
            for (Map.Entry<Part, Contender> contender : contenders.entrySet()) {
                Measurement measurement =
                        contender.getValue().run(input, contender.getKey().label() + "_" + run);
                Progress.say("Run " + run + " of " + contender.getKey().label() + ": " + measurement);
                report.add(contender.getKey(), measurement);
            }
        }
    }
}
