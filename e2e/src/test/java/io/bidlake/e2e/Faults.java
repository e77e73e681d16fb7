package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Polling;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;

/** Things that go wrong. Each method returns as the fault ends, and leaves the recovery to the pipeline. */
final class Faults {
    private static final Duration OUTAGE = Duration.ofMinutes(1);

    private final Stack stack;
    private final Random random;
    private int parallelism = 1;

    Faults(Stack stack, long seed) {
        this.stack = stack;
        this.random = new Random(seed);
    }

    /** A fault's own length or moment. It is never a wait for a result. */
    static void hold(Duration length) {
        Polling.pause(length);
    }

    /** Somewhere in the cycle of checkpoints and commits. */
    void untilARandomMoment() {
        hold(Duration.ofMillis(random.nextInt(3_000)));
    }

    void kill(Service... services) {
        List<ProcessHandle> victims =
                Arrays.stream(services).map(stack::process).toList();
        victims.forEach(ProcessHandle::destroyForcibly);
        Stack.eventually().until(() -> stack.processes().stream().noneMatch(victims::contains));
    }

    /** As a supervisor would: the processes alone, with nothing applied or restarted in them. */
    void start(Service... services) {
        stack.local(Map.of("BIDLAKE_PARALLELISM", Integer.toString(parallelism)))
                .start(List.of(services));
    }

    void crash(Service... services) {
        kill(services);
        start(services);
    }

    void outage(Service service) {
        kill(service);
        if (service == Service.REGISTRY) {
            // With cold caches, so that they have to ask.
            crash(Service.JOB, Service.CONNECT);
        }
        hold(OUTAGE);
        start(service);
    }

    /** The kernel cuts each of the store's writes short, as on a full disk, while reads go on. It takes Linux's prlimit. */
    void fullStore() {
        limitFileSize(Service.S3, "1024");
        try {
            Instant full = Instant.now();
            hold(OUTAGE);
            assertThat(stack.count("db.bid_requests WHERE received_at >= " + Query.literal(full)
                            + " AND event_timestamp >= " + Query.literal(full)))
                    .as("rows that a full store has taken")
                    .isZero();
        } finally {
            limitFileSize(Service.S3, "unlimited");
        }
    }

    /** Only the soft limit, which needs no privilege to be raised again. */
    private void limitFileSize(Service service, String bytes) {
        stack.shell()
                .run("prlimit", "--pid", stack.process(service).pid(), "--fsize=" + bytes + ":")
                .ok();
    }

    /** For longer than any session timeout. */
    void freeze(Service service) {
        long pid = stack.process(service).pid();
        stack.shell().run("sh", "-c", "kill -STOP " + pid).ok();
        hold(Duration.ofSeconds(12));
        stack.shell().run("sh", "-c", "kill -CONT " + pid).ok();
    }

    /** A second worker joins, takes its share of the tasks, and is killed. */
    void secondWorker() {
        Process worker = stack.startSecondWorker();
        try {
            awaitTwoWorkers();
            hold(Duration.ofSeconds(5));
            untilARandomMoment();
        } finally {
            worker.destroyForcibly().onExit().join();
        }
    }

    void awaitTwoWorkers() {
        Stack.eventually()
                .ignoreExceptions()
                .until(() ->
                        stack.get(Service.CONNECT, "/connectors?expand=status").findValuesAsText("worker_id").stream()
                                        .distinct()
                                        .count()
                                == 2);
    }

    void changeTasks(String connector) {
        withConnect(connect -> {
            Map<String, String> config =
                    new HashMap<>(connect.connectors().get(connector).config());
            config.compute("tasks.max", (option, tasks) -> tasks.equals("1") ? "2" : "1");
            connect.put(connector, config);
        });
    }

    void redeploy(String connector) {
        withConnect(connect -> {
            Map<String, String> config = connect.connectors().get(connector).config();
            stack.shell()
                    .run(
                            "curl",
                            "-fsS",
                            "--retry",
                            "5",
                            "--retry-all-errors",
                            "-X",
                            "DELETE",
                            stack.url(Service.CONNECT) + "/connectors/" + connector)
                    .ok();
            untilARandomMoment();
            connect.put(connector, config);
        });
    }

    /** Copies of real rows, in a transaction that is aborted. */
    void abortedRows() {
        stack.with(deployment -> {
            try (Topics topics = new Topics(deployment);
                    KafkaProducer<byte[], byte[]> producer =
                            deployment.newProducer(Map.of("transactional.id", "aborter"))) {
                List<ConsumerRecord<byte[], byte[]>> rows = topics.newest(Dataset.BID_REQUESTS.topic(), 10);
                assertThat(rows).isNotEmpty();
                producer.initTransactions();
                producer.beginTransaction();
                rows.forEach(row -> producer.send(new ProducerRecord<>(row.topic(), row.value())));
                producer.flush();
                producer.abortTransaction();
            }
            return null;
        });
    }

    /** Its copy of a row hides all later ones, until the operator aborts it. */
    void deadWriter() {
        stack.with(deployment -> {
            KafkaProducer<byte[], byte[]> producer =
                    deployment.newProducer(Map.of("transactional.id", "dead", "transaction.timeout.ms", "900000"));
            try (Topics topics = new Topics(deployment)) {
                ConsumerRecord<byte[], byte[]> row =
                        topics.newest(Dataset.IMPRESSIONS.topic(), 1).get(0);
                producer.initTransactions();
                producer.beginTransaction();
                return producer.send(new ProducerRecord<>(row.topic(), row.value()))
                        .get();
            } finally {
                // With any longer wait it would abort by itself.
                producer.close(Duration.ZERO);
            }
        });
        Stack.eventually()
                .pollInterval(Duration.ofSeconds(10))
                .untilAsserted(() -> assertThat(
                                stack.bidlake("unblock", "dead", "--force").out())
                        .contains("Aborted 1"));
    }

    void interruptedJob() {
        stack.local(Map.of()).stop(List.of(Service.JOB));
        Shell.Running job = stack.shell().startBidlake("job");
        try {
            awaitRecovery();
            untilARandomMoment();
        } finally {
            job.process().destroy();
        }
        job.finish();
        start(Service.JOB);
    }

    /** A topic whose messages have no parents to lose: until the job finds the new partition, its clock does not wait for it. */
    void addPartition() {
        String topic = RawTopic.CONVERSIONS.topic();
        int count = stack.ends(List.of(topic)).size();
        stack.with(deployment -> deployment
                .admin()
                .createPartitions(Map.of(topic, NewPartitions.increaseTo(count + 1)))
                .all()
                .get());
    }

    /** In its body and in its Kafka record. */
    void eventOfTheYear2100() {
        long time = Instant.parse("2100-01-01T00:00:00Z").toEpochMilli();
        stack.with(deployment -> {
            AlterConfigOp anyTime = new AlterConfigOp(
                    new ConfigEntry("message.timestamp.after.max.ms", Long.toString(Long.MAX_VALUE)),
                    AlterConfigOp.OpType.SET);
            deployment
                    .admin()
                    .incrementalAlterConfigs(
                            Map.of(new ConfigResource(ConfigResource.Type.TOPIC, "bid-requests"), List.of(anyTime)))
                    .all()
                    .get();
            try (KafkaProducer<byte[], byte[]> producer = deployment.newProducer(Map.of())) {
                byte[] request = ("{\"id\":\"" + Stack.uniqueId("future") + "\",\"imp\":[{}],\"event_timestamp\":"
                                + time + "}")
                        .getBytes(UTF_8);
                Stack.eventually()
                        .ignoreExceptions()
                        .until(() -> producer.send(new ProducerRecord<>("bid-requests", 0, time, null, request))
                                        .get()
                                != null);
            }
            return null;
        });
    }

    void rescale() {
        stack.local(Map.of()).stop(List.of(Service.JOB));
        assertThat(stack.home().resolve("data/job")).isDirectoryContaining("glob:**/savepoint-*");
        parallelism = 3 - parallelism;
        start(Service.JOB);
    }

    void upkeepThenSinkRestart() {
        stack.bidlake("maintain", "--keep-snapshots=10s").ok();
        stack.shell()
                .run(
                        "curl",
                        "-fsS",
                        "-X",
                        "POST",
                        stack.url(Service.CONNECT) + "/connectors/bid-requests/restart?includeTasks=true")
                .ok();
    }

    private void withConnect(Consumer<ConnectApi> work) {
        stack.with(deployment -> {
            work.accept(deployment.connect());
            return null;
        });
    }

    /** Until events that were received after now are in the tables behind both of the job's sinks. */
    Duration awaitRecovery() {
        Instant healed = Instant.now();
        String later = " WHERE received_at >= " + Query.literal(healed) + " AND event_timestamp >= "
                + Query.literal(healed) + " LIMIT 1";
        for (String table : List.of("db.impressions", "db.bid_requests")) {
            Stack.eventually()
                    .atMost(Duration.ofMinutes(4))
                    .pollInterval(Duration.ofSeconds(1))
                    .ignoreExceptionsInstanceOf(AssertionError.class)
                    .until(() -> !stack.query("SELECT 1 FROM " + table + later).isEmpty());
        }
        return Duration.between(healed, Instant.now());
    }
}
