package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** The commands with a profile, on MinIO and a catalog in PostgreSQL, with four tasks for a connector on two workers. */
class RealStoreSuite {
    private static final List<String> BUSY = List.of("bid-requests", "impressions");

    @Test
    void rebalancesDoubleNothingAndSparkReadsWhatTrinoHasSettled() throws IOException {
        Stack.assumeTrino();
        Stack stack = Stack.forLittleTraffic("real store");
        try (RealStore store = new RealStore(stack);
                stack) {
            Shell user = start(stack, store);
            printTheCostOfACommit(stack, store, user);
            Map<TopicPartition, Long> starts = stack.ends(RawTopic.names());
            Process worker = stack.startSecondWorker();
            try {
                BUSY.forEach(connector -> setTasks(stack, connector, 4));
                new Faults(stack, 1).awaitTwoWorkers();
                Shell.Running traffic =
                        user.startBidlake("generate", "--json", "--seed=2", "--rate=200", "--requests=24000");
                for (int tasks : List.of(3, 4, 2, 4)) {
                    awaitCommits(stack);
                    BUSY.forEach(connector -> setTasks(stack, connector, tasks));
                }
                awaitCommits(stack);
                worker.destroyForcibly().onExit().join();
                worker = stack.startSecondWorker();
                JsonNode totals = traffic.finish().json();

                user.bidlake("verify", "--timeout=5m").ok();
                new GeneratedRun(stack, starts, totals).assertTablesMatchTotals();
            } finally {
                worker.destroy();
                worker.onExit().join();
            }
            user.bidlake(
                            "generate",
                            "--seed=3",
                            "--untidy",
                            "--requests=2000",
                            "--history=1d",
                            "--lag=bid-responses=2h")
                    .ok();
            assertThat(user.bidlake("settle").ok().out()).contains("rows of db.impressions");
            assertSparkAgrees(stack);
            user.bidlake("maintain", "--verify").ok();
        }
    }

    private static Shell start(Stack stack, RealStore store) throws IOException {
        LocalStack services = stack.local(Map.of());
        services.start(List.of(Service.KAFKA, Service.REGISTRY, Service.CONNECT, Service.TRINO));
        store.start();
        Stream.of(Service.KAFKA, Service.REGISTRY, Service.CATALOG, Service.CONNECT, Service.TRINO)
                .forEach(services::awaitReady);
        Path profile = Files.writeString(
                stack.home().resolve("profile.properties"),
                services.profile().settings().entrySet().stream()
                        .map(setting -> setting + "\n")
                        .collect(Collectors.joining("", "", "topics.partitions=4\n")));
        Shell user = stack.shell().with("BIDLAKE_PROFILE", profile.toString());
        user.bidlake("apply").ok();
        services.start(List.of(Service.JOB));
        services.awaitReady(Service.JOB);
        user.bidlake("check").ok();
        return user;
    }

    private static long commits(Stack stack, Stream<Dataset> tables) {
        return stack.with(deployment -> tables.map(
                        dataset -> deployment.table(dataset.table()).currentSnapshot())
                .mapToLong(snapshot -> snapshot == null ? 0 : snapshot.sequenceNumber())
                .sum());
    }

    private static void awaitCommits(Stack stack) {
        long before = commits(stack, Stream.of(Dataset.BID_REQUESTS));
        Stack.eventually().until(() -> commits(stack, Stream.of(Dataset.BID_REQUESTS)) > before + 1);
    }

    private static void printTheCostOfACommit(Stack stack, RealStore store, Shell user) {
        Shell.Running traffic = user.startBidlake("generate", "--seed=1", "--rate=100", "--requests=6000");
        awaitCommits(stack);
        long before = commits(stack, Stream.of(Dataset.values()));
        Map<String, Double> earlier = store.requests();
        traffic.finish().ok();
        Map<String, Double> requests = store.requests();
        long commits = commits(stack, Stream.of(Dataset.values())) - before;
        requests.replaceAll((kind, count) -> (count - earlier.getOrDefault(kind, 0.0)) / commits);
        System.out.println("FIGURE requests for each of " + commits + " commits: " + requests);
        assertThat(requests.get("PutObject"))
                .as("a data file, a manifest, its list and the metadata")
                .isGreaterThan(3.5);
    }

    private static void setTasks(Stack stack, String connector, int tasks) {
        Stack.eventually()
                .ignoreExceptions()
                .until(() -> stack.with(deployment -> {
                    Map<String, String> config = new HashMap<>(
                            deployment.connect().connectors().get(connector).config());
                    config.put("tasks.max", Integer.toString(tasks));
                    deployment.connect().put(connector, config);
                    return true;
                }));
    }

    private static void assertSparkAgrees(Stack stack) {
        String totals =
                "SELECT campaign_id, unbillable_reason, count(*), sum(spend_usd) FROM db.impressions GROUP BY 1, 2";
        assertThat(stack.count("db.\"impressions$files\" WHERE content = 1"))
                .as("files of deleted rows")
                .isPositive();
        assertThat(stack.shell()
                        .run(
                                RealStore.TOOLS.resolve("spark/bin/python"),
                                "e2e/src/test/python/spark_client.py",
                                RealStore.TOOLS.resolve("jars"),
                                stack.url(Service.CATALOG),
                                totals)
                        .ok()
                        .out()
                        .lines())
                .hasSizeGreaterThan(10)
                .containsExactlyInAnyOrderElementsOf(stack.lines(totals));
    }
}
