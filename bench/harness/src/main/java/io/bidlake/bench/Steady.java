package io.bidlake.bench;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.sums.Summing;
import io.bidlake.local.Service;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.sums.Summed;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Runs both contenders at once on the same live funnel, so that a busy host slows them alike. */
final class Steady {
    private static final Duration PATIENCE = Duration.ofMinutes(30);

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

    /** Ours is running, with its history unsettled. The peer is spared a history. */
    void warmUp(long requests, Duration checkpoints) throws IOException {
        Progress.say("Settling the history, and warming up both jobs");
        List.of(ours, peer.rig()).forEach(rig -> rig.set("BIDLAKE_CHECKPOINT_INTERVAL", checkpoints.toMillis() + "ms"));
        ours.stop(Service.JOB);
        ours.start(Service.JOB);
        List<Feed> feeds = List.of(ourFeed, peerFeed);
        peer.start();
        feeds.forEach(feed -> feed.start("--seed=3", "--history=10m", "--requests=" + requests));
        ourFeed.awaitRows(PATIENCE);
        Process upkeep = ours.startCommand("maintain");
        peerFeed.awaitRows(PATIENCE);
        peer.compact();
        ours.await(upkeep);
    }

    /** Counts from the end of upkeep's first round to the end of its second. */
    void race(int rate, Duration pause) throws IOException {
        ours.set("BIDLAKE_MAINTAIN_OPTIONS", "--every=" + pause.toMinutes() + "m");
        ours.start(Service.MONITOR);
        List.of(ourFeed, peerFeed).forEach(feed -> feed.start("--seed=4", "--rate=" + rate));
        Duration beforeUpkeep = pause.multipliedBy(4).dividedBy(5);
        Progress.say("Warming up on live traffic");
        Polling.pause(beforeUpkeep);
        peer.compact();
        awaitRound(1);

        Progress.say("Measuring");
        Optional<Summed> summed = Summed.read(ours.deployment().catalog());
        long requestsBefore = ourFeed.requests();
        Cpu ourStart = ours.cpu();
        Cpu peerStart = peer.rig().cpu();
        Polling.pause(beforeUpkeep);
        Cpu withoutUpkeep = ours.cpu().since(ourStart);
        peer.compact();
        awaitRound(2);
        Cpu ourCost = ours.cpu().since(ourStart);
        Cpu peerCost = peer.rig().cpu().since(peerStart);
        long requests = ourFeed.requests() - requestsBefore;

        List.of(ourFeed, peerFeed).forEach(Feed::stop);
        List.of(ourFeed, peerFeed).forEach(Feed::check);
        peer.rig().stopEverything();
        boolean hasSummed = !summed.map(Summed::until)
                .equals(Summed.read(ours.deployment().catalog()).map(Summed::until));
        double sums = hasSummed ? 0 : costOfTheSums();
        double events = (double) requests * (double) peerFeed.events() / (double) peerFeed.requests();
        report(ourCost, withoutUpkeep, sums, peerCost, 1e6 / events);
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

    /** A busy lake sums each hour twice, in the first round of the next two. So this takes both rounds' rows. */
    private double costOfTheSums() throws IOException {
        Cpu before = ours.cpu();
        try (LockedLake lake = new LockedLake(ours.deployment(), Clock.systemUTC(), unused -> {})) {
            new Summing(lake).run(false);
        }
        return ours.cpu().since(before).of("trino", "catalog", "s3");
    }

    private void report(Cpu ourCost, Cpu withoutUpkeep, double sums, Cpu peerCost, double perEvent) {
        double ourTotal = ourCost.total() + sums;
        double upkeep = sums
                + ourCost.of("monitor", "trino", "catalog", "s3")
                - withoutUpkeep.of("catalog", "s3") * ourCost.seconds() / withoutUpkeep.seconds();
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
        table.add("the stored sums", Report.rounded(sums * perEvent, 1), Report.rounded(0, 1));
        table.add(
                "of all that, compiling",
                Report.rounded(ourCost.compiling() * perEvent, 1),
                Report.rounded(peerCost.compiling() * perEvent, 1));
        report.add(table);
    }
}
