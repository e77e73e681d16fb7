package io.bidlake.bench;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.local.Service;
import io.bidlake.services.Polling;
import java.io.IOException;
import java.time.Duration;

/** What is measured with the machine to ourselves, and every setting at its default. */
record Alone(Rig rig, Feed feed, Report report) {
    /** The backlog stays, as the history behind all that follows. */
    void workOffABacklog(long requests) throws IOException {
        rig.start();
        Progress.say("Sending two days of history");
        feed.start("--seed=1", "--history=2d", "--requests=" + requests / 2);
        feed.start("--seed=2", "--history=2d", "--requests=" + (requests - requests / 2));
        double events = (double) feed.events();
        rig.startPipeline();
        Cpu before = rig.cpu();
        feed.awaitRows(Duration.ofMinutes(30));
        Cpu cost = rig.cpu().since(before);
        report.add("backlog_events_per_second", events / cost.seconds(), 0);
        report.add("backlog_cpu_microseconds_per_event", cost.total() * 1e6 / events, 1);
        for (String process : new String[] {"job", "connect", "kafka"}) {
            report.add("backlog_of_which_" + process, cost.of(process) * 1e6 / events, 1);
        }
    }

    /** Both fit into the pause before upkeep's first round. */
    void watchFreshnessAndIdling(Duration length) throws IOException {
        rig.await(rig.startCommand("up"));
        new Freshness(rig, feed).measure(length, report);
        Polling.pause(Duration.ofSeconds(15));
        Cpu before = rig.cpu();
        Polling.pause(length);
        Cpu idle = rig.cpu().since(before);
        report.add("idle_percent_of_a_core", 100 * idle.total() / idle.seconds(), 1);
        for (String process : new String[] {"job", "connect", "kafka"}) {
            report.add("idle_of_which_" + process, 100 * idle.of(process) / idle.seconds(), 1);
        }
        rig.stop(Service.MONITOR);
    }
}
