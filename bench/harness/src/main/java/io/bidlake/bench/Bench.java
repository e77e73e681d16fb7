package io.bidlake.bench;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.cli.Bidlake;
import io.bidlake.cli.terminal.Interruption;
import io.bidlake.services.Failure;
import io.bidlake.services.Numerals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Locale;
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
                "Measures the pipeline beside its peers, on a stack of its own. It takes most of an hour, and should have the machine to itself.")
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
        OTHER_COMMIT,
        BIDLAKE_FUNNEL,
        FLINK_SQL_FUNNEL,
        OTHER_COMMIT_FUNNEL,
        SETTLEMENT,
        FRESHNESS;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Option(names = "--quick", description = "One run of a million requests, and a shorter look at freshness.")
    private boolean quick;

    @Option(
            names = "--requests",
            paramLabel = "N",
            description = "Default: 3,000,000. The whole funnel takes half as many.")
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
                    "Of bidlake, flink_sql, flink_sql_dedup, bidlake_sink, stock_sink, floor, bidlake_funnel, flink_sql_funnel, settlement and freshness. The peers bring bidlake with them.")
    private Set<Part> only = EnumSet.noneOf(Part.class);

    @Option(
            names = "--against",
            paramLabel = "COMMIT",
            description =
                    "Run that commit's job, plugins and connectors wherever ours run. Without --only, no peer runs.")
    private @Nullable String against;

    @Option(names = "--json", paramLabel = "PATH", description = "Also write the figures to this file.")
    private @Nullable Path json;

    @Option(names = "--micro", description = "Instead, time the decoder and each transform with JMH.")
    private boolean micro;

    @Option(names = "--api", description = "Instead, time the metrics API under load. It takes JDK 25, for Trino.")
    private boolean api;

    @Option(
            names = "--collector",
            paramLabel = "NGINX",
            description = "Instead, time the collector beside this nginx program, at 5,000 calls a second.")
    private @Nullable Path nginx;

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
        if (nginx != null) {
            raceCollector(nginx);
            return 0;
        }
        if (api) {
            onNewRig(rig -> {
                System.out.println(new ApiLoad(rig).measure(Duration.ofSeconds(quick ? 10 : 30)));
                System.out.println(new LiveLoad(rig).measure(Duration.ofSeconds(quick ? 20 : 60)));
            });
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
        Report report = new Report(requests, runs);
        Set<Part> usual = against == null ? EnumSet.allOf(Part.class) : EnumSet.of(Part.BIDLAKE, Part.BIDLAKE_FUNNEL);
        Races races = new Races(
                only.isEmpty() ? usual : only, against == null ? null : OtherCommit.build(against), runs, report);
        if (races.hasAnyOf(Races.OF_REQUESTS)) {
            onNewRig(rig -> races.ofRequests(rig, Input.ofRequests(rig, requests, history)));
        }
        if (races.hasAnyOf(Races.OF_FUNNEL)) {
            onNewRig(rig -> races.ofFunnel(rig, Input.ofFunnel(rig, requests / 2, history)));
        }
        if (races.hasAnyOf(Set.of(Part.FRESHNESS))) {
            StolenTime before = StolenTime.read();
            onNewRig(rig -> report.add(new Freshness(rig).measure(Duration.ofSeconds(quick ? 20 : 60))));
            report.warnIfStarved("the run of freshness", before);
        }
        System.out.println(report.toText());
        if (json != null) {
            Files.writeString(json, report.toJson());
        }
        return 0;
    }

    private void raceCollector(Path program) throws IOException {
        int runs = requireNonNullElse(chosenRuns, quick ? 1 : 3);
        if (!Files.isExecutable(program) || runs < 1) {
            throw new Failure("It takes the path of nginx's program as --collector, and at least one run.");
        }
        try (Rig rig = new Rig();
                Interruption unused = new Interruption(rig::stopEverything)) {
            rig.startOnlyKafka();
            System.out.println(
                    new PixelLoad(rig, program.toAbsolutePath()).measure(Duration.ofSeconds(quick ? 5 : 30), runs));
            rig.deleteData();
        }
    }

    @FunctionalInterface
    private interface Work {
        void on(Rig rig) throws Exception;
    }

    private static void onNewRig(Work work) throws Exception {
        try (Rig rig = new Rig();
                Interruption unused = new Interruption(rig::stopEverything)) {
            rig.start();
            work.on(rig);
            rig.deleteData();
        }
    }
}
