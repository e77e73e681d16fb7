package io.bidlake.e2e;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The job on a Flink cluster of three processes, and the connectors on two workers. */
class ClusterSuite {
    @Test
    void billsExactlyThroughTheLossOfATaskManager() throws IOException {
        try (Stack stack = new Stack("cluster")) {
            stack.bidlake("up", "--no-job").ok();
            Path profile = Files.writeString(
                    stack.home().resolve("profile.properties"),
                    stack.profile().settings().entrySet().stream()
                            .map(setting -> setting + "\n")
                            .collect(Collectors.joining()));
            Process worker = stack.startSecondWorker();
            try {
                FlinkCluster flink = new FlinkCluster(stack);
                Process doomed = flink.startTaskManager();
                flink.submit("--profile=" + profile, "--rates=" + Shell.ROOT.resolve("config/example-rates.csv"));
                Faults faults = new Faults(stack, 1);
                faults.changeTasks("bid-requests");
                faults.awaitTwoWorkers();

                GeneratedRun run = GeneratedRun.of(stack, "--requests=300000", "--rate=0", "--seed=5");
                Stack.eventually().until(() -> stack.count("db.bid_requests") > 0);
                doomed.destroyForcibly();
                flink.startTaskManager();

                stack.bidlake("verify", "--profile", profile).ok();
                run.assertTablesMatchTotals();
                System.out.println("FIGURE " + run.totals().path("rows"));
            } finally {
                worker.destroyForcibly().onExit().join();
            }
        }
    }
}
