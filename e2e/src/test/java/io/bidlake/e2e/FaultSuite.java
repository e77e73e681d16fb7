package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.local.Home;
import io.bidlake.local.JobState;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MessageCounts;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.services.Topics;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** One stack through rewound topics, restarts, kills and interruptions. Only the tests that read tables have Trino. */
@Order(0)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FaultSuite {
    @AutoClose
    private static final Stack STACK = new Stack("faults");

    private static final Shell SHELL = STACK.shell().with("BIDLAKE_TRINO_JAVA_HOME", "none");
    private static final LocalStack LOCAL = STACK.local(Map.of());

    @BeforeAll
    static void up() {
        SHELL.bidlake("up").ok();
    }

    @Test
    @Order(1)
    void rawTopicsThatGoBackStopTheJobUntilTheyAreRealigned() throws IOException {
        Path segment = STACK.home().resolve("data/kafka/clicks-0/00000000000000000000.log");
        clicks("kept");
        long sizeOfOne = Files.size(segment);
        clicks("cut-1", "cut-2");
        conversions("old-1", "old-2");
        SHELL.bidlake("verify").ok();

        recreate("conversions");
        awaitTheJobsDeath();
        assertThat(SHELL.bidlake("status").out()).contains("RAW TOPIC REWOUND: conversions-0");

        // While the job is down, both grow past where it was.
        cut(segment, sizeOfOne);
        assertThat(SHELL.bidlake("status").out()).contains("clicks-0 ends at 1, and the job is at 3");
        clicks("new-1", "new-2", "new-3");
        conversions("new-1", "new-2", "new-3");
        Files.delete(STACK.home().resolve("logs/job.log"));
        LOCAL.start(List.of(Service.JOB));
        awaitTheJobsDeath();
        assertThat(STACK.home().resolve("logs/job.log"))
                .content()
                .contains("conversions-0 was recreated, and", "clicks-0 has other messages than were read");

        assertThat(SHELL.bidlake("realign").ok().out())
                .contains("offset 3, 2 messages are new and 1 count as read", "offset 2, 2 messages are new and 0");
        SHELL.bidlake("realign", "--yes").ok();
        SHELL.bidlake("up").ok();
        SHELL.bidlake("verify").ok();
        assertThat(column(Dataset.CLICKS, "click_id"))
                .containsExactlyInAnyOrder("kept", "cut-1", "cut-2", "new-1", "new-2", "new-3");
        assertThat(column(Dataset.CONVERSIONS, "conversion_id"))
                .containsExactlyInAnyOrder("old-1", "old-2", "new-1", "new-2", "new-3");
        assertThat(column(Dataset.CLICKS, "source_offset")).doesNotHaveDuplicates();
        assertThat(column(Dataset.CONVERSIONS, "source_offset")).doesNotHaveDuplicates();
        assertThat(SHELL.bidlake("status").out()).doesNotContain("REWOUND");
    }

    @Test
    @Order(2)
    void downAndUpKeepEverythingAndRememberIds() {
        String id = Stack.uniqueId("restart");
        String request = "{\"id\":\"" + id + "\",\"imp\":[{\"id\":\"1\"}]}";
        STACK.produce("bid-requests", request);
        // Still on its way when the stack goes down.
        GeneratedRun run = GeneratedRun.of(
                STACK,
                "--requests=8000",
                "--seed=7",
                "--rate=0",
                "--format=mixed",
                "--duplicate-rate=0.03",
                "--invalid-rate=0.03",
                "--disorder-rate=0.2",
                "--click-rate=0.3",
                "--conversion-rate=0.5");

        STACK.bidlake("down").ok();
        assertThat(STACK.processes()).isEmpty();
        assertThat(STACK.bidlake("status").out()).contains("The stack is down");
        // With Trino, from here on.
        STACK.bidlake("up").ok();

        MessageCounts before = verifiedRequests();
        if (Stack.hasTrino()) {
            run.assertTablesMatchTotals();
        }
        STACK.produce("bid-requests", request);
        assertThat(verifiedRequests()).isEqualTo(before.plus(new MessageCounts(1, 0, 1, 0)));
    }

    @Test
    @Order(3)
    void killsOfTheJobAndOfTheWorkerLoseAndDoubleNothing() {
        Stack.assumeTrino();
        Faults faults = new Faults(STACK, 1);
        try (SteadyTraffic traffic = SteadyTraffic.start(STACK, 100)) {
            faults.awaitRecovery();
            faults.abortedRows();
            faults.untilARandomMoment();
            faults.kill(Service.JOB);
            faults.untilARandomMoment();
            faults.kill(Service.CONNECT);

            assertThat(STACK.bidlake("status").out())
                    .contains("The job service has died; see " + STACK.home().resolve("logs/job.log"));
            STACK.bidlake("up").ok();
            faults.awaitRecovery();

            traffic.stopAndJudge();
        }
    }

    @Test
    @Order(4)
    @EnabledIfSystemProperty(named = "faults", matches = ".+", disabledReason = "It takes over an hour: -Dfaults=.")
    void noFaultOfTheScheduleLosesOrDoublesAnything() {
        Stack.assumeTrino();
        FaultSchedule.injectAndJudge(STACK);
    }

    @Test
    @Order(5)
    void aBatchThatIsInterruptedAndKilledEndsWithExactTotals() throws IOException {
        stopAllButTheStores();
        BatchRun input = new BatchRun(STACK);
        BatchRun.Job job = input.job("interrupted");
        JobState state = LOCAL.jobState(job.name());
        JsonNode totals;
        // This hides a partition, so the run cannot end, and every impression waits in its state.
        try (var holder = holdUp(input.name() + ".bid-requests", "holder")) {
            totals = input.generate("--requests=2000", "--seed=5");
            Shell.Running first = job.start(2, "--bounded");
            Stack.eventually()
                    .until(() -> committed(job.name()).keySet().stream()
                            .anyMatch(partition -> partition.topic().equals(input.name() + ".impressions")));
            first.process().destroy();
            assertThat(first.finish().exitCode()).isNotZero();
            assertThat(isOpen(job.name())).isFalse();
            assertThat(job.rows(Dataset.IMPRESSIONS)).isEmpty();

            Path away = Files.move(state.folder(), STACK.home().resolve("lost-state"));
            assertThat(job.start(1, "--bounded", "--start=committed").finish().err())
                    .contains("would lose the events that were waiting");
            Home.delete(state.folder());
            Files.move(away, state.folder());

            // Only the command is killed here. Its Flink notices, and stops in order.
            Shell.Running second = job.start(2, "--bounded", "--start=committed");
            Stack.eventually().until(state::isInUse);
            second.process().destroyForcibly();
            Stack.eventually().until(() -> !state.isInUse());
            holder.abortTransaction();
        }
        job.start(2, "--bounded", "--start=committed").finish().ok();
        assertThat(job.billing()).isEqualTo(GeneratedRun.billing(totals));

        job.start(1, "--bounded", "--start=committed").finish().ok();
        assertThat(job.billing()).isEqualTo(GeneratedRun.billing(totals));
        assertThat(job.rows(Dataset.BID_REQUESTS)).hasSize(rows(totals, Dataset.BID_REQUESTS));

        recreate(input.name() + ".impressions");
        assertThat(job.start(1, "--bounded", "--start=committed").finish().err())
                .contains(".impressions-0 was recreated");
        // A batch leaves no time of its last message, so this one may as well be restored history.
        STACK.produce(input.name() + ".impressions", "{}");
        assertThat(SHELL.bidlake("realign", "--name", job.name(), "--yes").err())
                .contains("Choose with --after");
    }

    /** Last, because the stack's own job would write the same rows again. */
    @Test
    @Order(6)
    void theTransactionsOfAKilledJobAreNamedAndEndedWithoutLoss() throws IOException {
        stopAllButTheStores();
        Path profile = Files.writeString(
                STACK.home().resolve("profile.properties"), "kafka.bootstrap.servers=" + STACK.url(Service.KAFKA));
        Map<Dataset, Integer> earlierRows = Stream.of(Dataset.BID_REQUESTS, Dataset.BID_RESPONSES, Dataset.IMPRESSIONS)
                .collect(Collectors.toMap(
                        table -> table, table -> column(table, "source_offset").size()));
        Map<TopicPartition, Long> starts = skipWhatWasSent("killed");
        Shell.Running traffic = SHELL.startBidlake("generate", "--json", "--rate=50");
        Shell.Running job = SHELL.startBidlake("job", "--name=killed", "--start=committed");
        try (var unused = holdUp("clicks", "stranger")) {
            Stack.eventually()
                    .until(() -> committed("killed").entrySet().stream()
                            .anyMatch(offset -> offset.getKey().topic().equals("impressions")
                                    && offset.getValue() > starts.get(offset.getKey())));
            assertThat(SHELL.bidlake("unblock", "killed", "--force").err()).contains("is running");
            killInATransaction(job, "killed");
            traffic.process().destroy();

            Stack.eventually()
                    .untilAsserted(() -> assertThat(SHELL.bidlake("status").out())
                            .containsPattern("TOPICS BLOCKED: killed .*normalized\\..* unblock killed")
                            .containsPattern("TOPICS BLOCKED: stranger .*\\[clicks]"));
            assertThat(SHELL.bidlake("unblock", "killed", "--profile", profile).err())
                    .contains("add --force");
            assertThat(isOpen("killed")).isTrue();
            assertThat(SHELL.bidlake("unblock", "killed").ok().out()).contains("without loss");
            SHELL.bidlake("unblock", "stranger", "--force", "--profile", profile)
                    .ok();
            assertThat(List.of(isOpen("killed"), isOpen("stranger"))).containsOnly(false);
        } finally {
            traffic.process().destroy();
            job.process().destroy();
        }
        JsonNode totals = Json.parse(traffic.finish().out());
        SHELL.bidlake("job", "--name=killed", "--bounded").ok();
        earlierRows.forEach(
                (table, earlier) -> assertThat(column(table, "source_offset").size() - earlier)
                        .as(table.table())
                        .isPositive()
                        .isEqualTo(rows(totals, table)));
    }

    private static Map<TopicPartition, Long> skipWhatWasSent(String job) {
        Map<TopicPartition, Long> ends = STACK.ends(RawTopic.names());
        STACK.with(deployment -> deployment
                .admin()
                .alterConsumerGroupOffsets(
                        job,
                        ends.entrySet().stream()
                                .collect(Collectors.toMap(
                                        Map.Entry::getKey, end -> new OffsetAndMetadata(end.getValue()))))
                .all()
                .get());
        return ends;
    }

    /** From {@code verify}, which needs no Trino. */
    private static MessageCounts verifiedRequests() {
        String report = STACK.bidlake("verify").ok().out();
        Matcher line = Pattern.compile("bid-requests +(\\d+) += +(\\d+) +\\+ +(\\d+) +\\+ +(\\d+)")
                .matcher(report);
        assertThat(line.find()).as(report).isTrue();
        IntToLongFunction number = group -> Long.parseLong(line.group(group));
        return new MessageCounts(
                number.applyAsLong(1), number.applyAsLong(2), number.applyAsLong(3), number.applyAsLong(4));
    }

    /** Frozen first, so that it cannot commit between the look and the kill. */
    private static void killInATransaction(Shell.Running job, String name) {
        ProcessHandle flink = job.process().children().findFirst().orElseThrow();
        Stack.eventually().until(() -> {
            SHELL.run("sh", "-c", "kill -STOP " + flink.pid()).ok();
            boolean isOpen = isOpen(name);
            if (!isOpen) {
                SHELL.run("sh", "-c", "kill -CONT " + flink.pid()).ok();
            }
            return isOpen;
        });
        job.process().destroyForcibly().onExit().join();
        flink.destroyForcibly();
    }

    private static KafkaProducer<byte[], byte[]> holdUp(String topic, String id) {
        return STACK.with(deployment -> {
            var producer = deployment.newProducer(Map.of("transactional.id", id, "transaction.timeout.ms", "900000"));
            producer.initTransactions();
            producer.beginTransaction();
            producer.send(new ProducerRecord<>(topic, 0, null, new byte[1])).get();
            return producer;
        });
    }

    private static boolean isOpen(String name) {
        return STACK.with(deployment -> deployment.admin().listTransactions().all().get().stream()
                .anyMatch(each -> each.transactionalId().startsWith(name) && each.state() == TransactionState.ONGOING));
    }

    private static Map<TopicPartition, Long> committed(String job) {
        return STACK.with(deployment -> {
            try (Topics topics = new Topics(deployment)) {
                return topics.committed(job);
            }
        });
    }

    private static void stopAllButTheStores() {
        LOCAL.stop(List.of(Service.JOB, Service.CONNECT, Service.MONITOR, Service.TRINO, Service.API));
    }

    private static void awaitTheJobsDeath() {
        Stack.eventually().until(() -> LOCAL.state(Service.JOB) == LocalStack.State.DEAD);
    }

    private static void recreate(String topic) {
        STACK.with(deployment -> {
            deployment.admin().deleteTopics(List.of(topic)).all().get();
            Topics.create(deployment.admin(), List.of(new NewTopic(topic, 2, (short) 1)));
            return null;
        });
    }

    /** As a leader has it that was elected without the last messages. The broker rebuilds what is deleted. */
    private static void cut(Path segment, long size) throws IOException {
        LOCAL.stop(List.of(Service.KAFKA));
        try (FileChannel log = FileChannel.open(segment, StandardOpenOption.WRITE);
                Stream<Path> files = Files.list(segment.getParent())) {
            log.truncate(size);
            for (Path file : files.filter(each -> each.toString().matches(".*(index|snapshot)"))
                    .toList()) {
                Files.delete(file);
            }
        }
        LOCAL.start(List.of(Service.KAFKA));
        LOCAL.awaitReady(Service.KAFKA);
    }

    private static void clicks(String... ids) {
        produce("clicks", "click_id", ids);
    }

    private static void conversions(String... ids) {
        produce("conversions", "conversion_id", ids);
    }

    private static void produce(String topic, String field, String... ids) {
        STACK.produce(
                topic,
                Arrays.stream(ids)
                        .map(id -> "{\"" + field + "\":\"" + id + "\"}")
                        .toArray(String[]::new));
    }

    private static int rows(JsonNode totals, Dataset table) {
        return totals.path("rows").required(table.table()).asInt();
    }

    private static List<String> column(Dataset table, String name) {
        return STACK.with(deployment -> {
            List<String> values = new ArrayList<>();
            try (Topics topics = new Topics(deployment);
                    AvroDeserializer avro = new AvroDeserializer(deployment.registry())) {
                topics.read(
                        Map.of(),
                        topics.ends(List.of(table.topic())),
                        record -> values.add(String.valueOf(
                                ((GenericRecord) avro.deserialize(record.topic(), record.value())).get(name))));
            }
            return values;
        });
    }
}
