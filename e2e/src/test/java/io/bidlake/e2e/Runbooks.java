package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import java.io.File;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;

/** The faults that cannot be prevented: each is brought about, named by the product, and repaired by its runbook. */
final class Runbooks {
    private final Stack stack;
    private final Faults faults;

    Runbooks(Stack stack) {
        this.stack = stack;
        this.faults = new Faults(stack, 1);
    }

    void repairAnExpiredTransactionAndARecreatedControlTopic() {
        stack.local(Map.of()).stop(List.of(Service.JOB));
        stack.shell()
                .with("BIDLAKE_JOB_OPTIONS", "--transaction-timeout=10s")
                .bidlake("up")
                .ok();
        try (SteadyTraffic traffic = SteadyTraffic.start(stack, 100)) {
            faults.awaitRecovery();
            expireATransaction();
            recreateTheControlTopicOf("no-bids");
            traffic.generator().process().destroy();
            GeneratedRun run = new GeneratedRun(
                    stack,
                    traffic.starts(),
                    Json.parse(traffic.generator().finish().out()));

            assertThat(stack.bidlake("verify").out())
                    .contains("most likely its transaction expired", "have their rows in [normalized.no_bids]");

            long alerts = stack.count("db.alerts");
            assertThat(stack.bidlake("repair").ok().out()).contains("Landed").doesNotContain("surplus");
            assertThat(stack.count("db.alerts")).isEqualTo(alerts);
            assertThat(
                            stack.lines(
                                    "SELECT source_topic FROM db.flagged_events GROUP BY source_topic, source_partition, source_offset, rule, field HAVING count(*) > 1"))
                    .isEmpty();
            run.assertTablesMatchTotals();
        }
    }

    /** A savepoint leaves its transaction to the next checkpoint to commit, which gives time to crash in between. */
    private void expireATransaction() {
        ProcessHandle job = stack.process(Service.JOB);
        String path = "/jobs/"
                + stack.get(Service.JOB, "/jobs")
                        .path("jobs")
                        .path(0)
                        .path("id")
                        .asText();
        long checkpoints = stack.get(Service.JOB, path + "/checkpoints")
                .path("counts")
                .path("completed")
                .asLong();
        Stack.eventually()
                .pollInterval(Duration.ofMillis(20))
                .until(() -> stack.get(Service.JOB, path + "/checkpoints")
                                .path("counts")
                                .path("completed")
                                .asLong()
                        > checkpoints);
        Faults.hold(Duration.ofMillis(300));
        stack.shell()
                .run(
                        "curl",
                        "-fsS",
                        "-d",
                        "{\"formatType\": \"NATIVE\"}",
                        stack.url(Service.JOB) + path + "/savepoints")
                .ok();
        Stack.eventually()
                .pollInterval(Duration.ofMillis(2))
                .until(() -> Arrays.stream(
                                stack.home().resolve("data/job").toFile().listFiles())
                        .anyMatch(folder -> new File(folder, "_metadata").exists()));
        job.destroyForcibly();
        Stack.eventually()
                .until(() -> stack.with(deployment -> deployment.admin().listTransactions().all().get().stream()
                        .noneMatch(transaction -> transaction.transactionalId().startsWith("bidlake-enrich")
                                && transaction.state().toString().equals("Ongoing"))));
        faults.start(Service.JOB);
        faults.awaitRecovery();
    }

    private void recreateTheControlTopicOf(String connector) {
        String topic = "iceberg-control." + connector;
        stack.local(Map.of()).stop(List.of(Service.CONNECT));
        stack.with(deployment ->
                deployment.admin().deleteTopics(List.of(topic)).all().get());
        stack.bidlake("up").ok();
        faults.awaitRecovery();

        assertThat(stack.bidlake("status").out()).contains("CONTROL TOPIC RECREATED: " + topic);

        stack.shell()
                .run(
                        "curl",
                        "-fsS",
                        "-X",
                        "PATCH",
                        "-H",
                        "Content-Type: application/json",
                        "-d",
                        "{\"iceberg.control.topic\": \"" + topic + ".2\"}",
                        stack.url(Service.CONNECT) + "/connectors/" + connector + "/config")
                .ok();
    }

    /** The stack must be new. */
    void acceptAGapThatRetentionHasMade() {
        stack.shell().with("BIDLAKE_TRINO_JAVA_HOME", "none").bidlake("up").ok();
        stack.produce("clicks", "{\"click_id\":\"read\"}");
        stack.bidlake("verify").ok();
        stack.local(Map.of()).stop(List.of(Service.JOB));
        stack.produce("clicks", "{\"click_id\":\"gone-1\"}", "{\"click_id\":\"gone-2\"}", "{\"click_id\":\"kept\"}");
        stack.with(deployment -> deployment
                .admin()
                .deleteRecords(Map.of(new TopicPartition("clicks", 0), RecordsToDelete.beforeOffset(3)))
                .all()
                .get());

        assertThat(stack.bidlake("status").out())
                .contains("RETENTION OVERTOOK THE JOB: clicks-0 starts at 3, and the job is at 1");
        faults.start(Service.JOB);
        Stack.eventually().until(() -> stack.local(Map.of()).state(Service.JOB) == LocalStack.State.DEAD);
        assertThat(stack.home().resolve("logs/job.log"))
                .content()
                .contains("Retention has deleted offsets 1 to 2 of clicks-0");

        stack.shell()
                .with("BIDLAKE_TRINO_JAVA_HOME", "none")
                .with("BIDLAKE_JOB_OPTIONS", "--accept-gaps")
                .bidlake("up")
                .ok();
        assertThat(stack.bidlake("verify").ok().out()).containsPattern("clicks +1 += +1 ");
    }
}
