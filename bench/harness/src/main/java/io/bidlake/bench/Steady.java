package io.bidlake.bench;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.lake.sums.Summing;
import io.bidlake.local.Service;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sums.Summed;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Runs both contenders at once on the same live funnel, so that a busy host slows them alike. */
final class Steady {
    private static final Duration PATIENCE = Duration.ofMinutes(30);

    /** How late the generator's events can be. */
    private static final Duration LATEST = Duration.ofMinutes(55);

    private record Lap(Cpu ours, Cpu beforeUpkeep, Cpu peer, long requests, boolean hasSummed) {}

    private final Rig ours;
    private final FlinkSql peer;
    private final Feed ourFeed;
    private final Feed peerFeed;
    private final Report report;

    Steady(Rig ours, Feed ourFeed, FlinkSql peer, Report report) {
        this.ours = ours;
        this.peer = peer;
        this.ourFeed = ourFeed;
        this.peerFeed = new Feed(peer.rig());
        this.report = report;
    }

    /** Ours is running, with its history unsettled. The peer is spared a history. Yesterday is verified now, as that is daily work. */
    void warmUp(long requests, Duration checkpoints) throws IOException {
        Progress.say("Settling the history, and warming up both jobs");
        List.of(ours, peer.rig()).forEach(rig -> rig.set("BIDLAKE_CHECKPOINT_INTERVAL", checkpoints.toMillis() + "ms"));
        ours.stop(Service.JOB);
        ours.start(Service.JOB);
        List<Feed> feeds = List.of(ourFeed, peerFeed);
        peer.start();
        feeds.forEach(feed -> feed.start("--seed=3", "--history=10m", "--requests=" + requests));
        ourFeed.awaitRows(PATIENCE);
        Process upkeep = ours.startCommand("maintain", "--verify");
        peerFeed.awaitRows(PATIENCE);
        peer.compact();
        ours.await(upkeep);
    }

    /** Counts from the end of one round of upkeep to the end of the next. */
    void race(int rate, Duration pause) throws IOException {
        ours.set("BIDLAKE_MAINTAIN_OPTIONS", "--every=" + pause.toMinutes() + "m");
        ours.start(Service.MONITOR);
        Instant start = Instant.now();
        List.of(ourFeed, peerFeed).forEach(feed -> feed.start("--seed=4", "--rate=" + rate));
        Progress.say("Warming up on live traffic");
        lap(1, pause);
        Progress.say("Measuring");
        Lap lap = lap(2, pause);
        if (lap.hasSummed()) {
            Progress.say("Measuring again, as an hour has begun");
            lap = lap(3, pause);
        }
        List.of(ourFeed, peerFeed).forEach(Feed::stop);
        // A contender that had fallen behind would look cheap.
        List.of(ourFeed, peerFeed).forEach(feed -> feed.awaitRows(Duration.ofMinutes(1)));
        double events = (double) lap.requests() * (double) peerFeed.events() / (double) peerFeed.requests();
        report(lap, hourlyCostOfARequest(start) * (double) lap.requests(), 1e6 / events);
        List.of(ourFeed, peerFeed).forEach(Feed::check);
    }

    private Lap lap(int number, Duration pause) throws IOException {
        Supplier<Optional<String>> summedUntil =
                () -> Summed.read(ours.deployment().catalog()).map(Summed::until);
        Optional<String> summedBefore = summedUntil.get();
        long requestsBefore = ourFeed.requests();
        Cpu ourStart = ours.cpu();
        Cpu peerStart = peer.rig().cpu();
        Polling.pause(pause.multipliedBy(4).dividedBy(5));
        Cpu beforeUpkeep = ours.cpu().since(ourStart);
        peer.compact();
        awaitRound(number);
        return new Lap(
                ours.cpu().since(ourStart),
                beforeUpkeep,
                peer.rig().cpu().since(peerStart),
                ourFeed.requests() - requestsBefore,
                !summedUntil.get().equals(summedBefore));
    }

    private void awaitRound(int number) {
        List<String> failures = List.of("The round failed", "has stopped");
        String log = "";
        for (long waited = 0; log.lines().filter("Done."::equals).count() < number; waited++) {
            Polling.pause(Duration.ofSeconds(1));
            log = TextFiles.read(ours.home().log(Service.MONITOR));
            if (waited > PATIENCE.toSeconds() || failures.stream().anyMatch(log::contains)) {
                throw new Failure("Upkeep has failed; see " + ours.logs() + ".");
            }
        }
    }

    /**
     * Once an hour upkeep sweeps, and renews the stored sums. Late events make it take the hour before too, so each
     * request is taken twice. It runs in this process.
     */
    private double hourlyCostOfARequest(Instant liveSince) throws IOException {
        Cpu before = ours.cpu();
        Cpu hereBefore = Cpu.of(Map.of("benchmark", ProcessHandle.current()));
        try (LockedLake lake = new LockedLake(ours.deployment(), Clock.systemUTC(), unused -> {})) {
            new Settlement(lake).sweep(false);
            new Summing(lake).run(false);
            double cost = ours.cpu().since(before).of("trino", "catalog", "s3")
                    + Cpu.of(Map.of("benchmark", ProcessHandle.current()))
                            .since(hereBefore)
                            .total();
            Query taken = Query.of(
                    "SELECT count_if(source_row_index = 0) FROM db.bid_requests WHERE event_timestamp >= :time");
            return 2 * cost / (double) lake.sql().number(taken.with("time", liveSince.minus(LATEST)));
        }
    }

    private void report(Lap lap, double hourly, double perEvent) {
        Cpu ourCost = lap.ours();
        Cpu peerCost = lap.peer();
        double ourTotal = ourCost.total() + hourly;
        double upkeep = hourly
                + ourCost.of("monitor", "trino", "catalog", "s3")
                - lap.beforeUpkeep().of("catalog", "s3")
                        * ourCost.seconds()
                        / lap.beforeUpkeep().seconds();
        report.add("cpu_ratio_steady", peerCost.total() / ourTotal, 2);
        report.add("cpu_microseconds_per_event", ourTotal * perEvent, 1);
        report.add("flink_sql_cpu_microseconds_per_event", peerCost.total() * perEvent, 1);
        report.add("upkeep_percent", 100 * upkeep / ourTotal, 0);
        report.add("busy_cores", (ourCost.total() + peerCost.total()) / ourCost.seconds(), 2);

        TextTable table = new TextTable("µs of CPU an event", "bidlake", "flink_sql");
        ourCost.byProcess()
                .forEach((process, cost) -> table.add(
                        process,
                        Report.rounded(cost * perEvent, 1),
                        Report.rounded(peerCost.of(process) * perEvent, 1)));
        table.add("the hourly sweep and sums", Report.rounded(hourly * perEvent, 1), Report.rounded(0, 1));
        table.add(
                "of all that, compiling",
                Report.rounded(ourCost.compiling() * perEvent, 1),
                Report.rounded(peerCost.compiling() * perEvent, 1));
        report.add(table);
    }
}
