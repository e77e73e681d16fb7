package io.bidlake.bench;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.cli.Bidlake;
import io.bidlake.cli.terminal.Interruption;
import io.bidlake.services.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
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
                "Measures the pipeline beside Flink SQL, on stacks of its own. It takes half an hour and JDK 25, and should have the machine to itself.")
public final class Bench implements Callable<Integer> {
    @Option(
            names = "--quick",
            description = "A tenth of the history, upkeep every minute, and shorter looks at the rest.")
    private boolean quick;

    @Option(names = "--requests", paramLabel = "N", description = "Those of the history. Default: 2,000,000.")
    private @Nullable Long chosenRequests;

    @Option(
            names = "--rate",
            paramLabel = "R",
            description = "Live requests a second. It should leave the cores a third idle. Default: ${DEFAULT-VALUE}.")
    private int rate = 1_000;

    @Option(
            names = "--checkpoint-interval",
            paramLabel = "DURATION",
            description =
                    "Of both contenders, on live traffic. At the usual 2s their commits alone fill two cores. Default: 10s.")
    private Duration checkpoints = Duration.ofSeconds(10);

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
            try (Rig rig = new Rig();
                    Interruption unused = new Interruption(rig::stopEverything)) {
                rig.start();
                System.out.println(new ApiLoad(rig).measure(Duration.ofSeconds(quick ? 10 : 30)));
                System.out.println(new LiveLoad(rig).measure(Duration.ofSeconds(quick ? 20 : 60)));
                rig.deleteData();
            }
            return 0;
        }
        long requests = requireNonNullElse(chosenRequests, quick ? 200_000L : 2_000_000L);
        if (requests < 10 || rate < 1) {
            throw new Failure("It takes at least ten --requests, and a --rate above 0.");
        }
        if (json != null
                && (Files.isDirectory(json)
                        || !Files.isWritable(
                                requireNonNull(json.toAbsolutePath().getParent())))) {
            throw new Failure("Cannot write " + json + ": --json takes a file in a folder that exists.");
        }
        Report report = race(requests);
        System.out.println(report.toText());
        if (json != null) {
            Files.writeString(json, report.toJson());
        }
        return 0;
    }

    private Report race(long requests) throws IOException {
        Report report = new Report();
        try (Rig ours = new Rig();
                Rig theirs = new Rig();
                Interruption unused =
                        new Interruption(() -> List.of(ours, theirs).forEach(Rig::stopEverything))) {
            if (!ours.canRunTrino()) {
                throw new Failure("The benchmark needs JDK 25, for Trino.");
            }
            Feed feed = new Feed(ours);
            Alone alone = new Alone(ours, feed, report);
            alone.workOffABacklog(requests);
            alone.watchFreshnessAndIdling(Duration.ofSeconds(quick ? 15 : 45));
            Steady steady = new Steady(ours, feed, new FlinkSql(theirs), report);
            steady.warmUp(requests / 10, checkpoints);
            steady.race(rate, Duration.ofMinutes(quick ? 1 : 5));
            theirs.deleteData();
            ours.deleteData();
        }
        return report;
    }

    private void raceCollector(Path program) throws IOException {
        if (!Files.isExecutable(program)) {
            throw new Failure("It takes the path of nginx's program as --collector.");
        }
        try (Rig rig = new Rig();
                Interruption unused = new Interruption(rig::stopEverything)) {
            rig.startOnlyKafka();
            System.out.println(new PixelLoad(rig, program.toAbsolutePath())
                    .measure(Duration.ofSeconds(quick ? 5 : 30), quick ? 1 : 3));
            rig.deleteData();
        }
    }
}
