package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.local.Installation;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Ports;
import io.bidlake.local.Service;
import io.bidlake.local.TrinoJdk;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import io.bidlake.services.sql.ResultRows;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.awaitility.core.ConditionFactory;

/** A local stack in a home and on ports of its own, and the ways in which tests look at it. */
final class Stack implements AutoCloseable {
    private final Path home;
    private final Ports ports = Ports.anyFree();
    private Shell shell;

    Stack(String name) {
        this(name, Shell.ROOT.resolve("bidlake"));
    }

    Stack(String name, Path script) {
        // With a space, as users' folders have.
        home = Path.of("target", name + " " + System.currentTimeMillis()).toAbsolutePath();
        shell = new Shell(
                script,
                Map.of(
                        "BIDLAKE_HOME",
                        home.toString(),
                        Ports.VARIABLE,
                        Integer.toString(ports.offset()),
                        // A scheduled round would roll up what a test is looking at.
                        "BIDLAKE_MAINTAIN_OPTIONS",
                        "--every=1d"));
        System.setProperty("aws.disableEc2Metadata", "true");
    }

    /** For a story of a few thousand events, which never repays the optimizing compiler's work. */
    static Stack forLittleTraffic(String name) {
        Stack stack = new Stack(name);
        for (Service service :
                List.of(Service.JOB, Service.CONNECT, Service.CATALOG, Service.S3, Service.API, Service.COLLECTOR)) {
            stack.shell = stack.shell.with("BIDLAKE_" + service + "_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        }
        return stack;
    }

    static ConditionFactory eventually() {
        return await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(500))
                .atMost(Duration.ofMinutes(2));
    }

    static String uniqueId(String prefix) {
        return prefix + "-" + UUID.randomUUID().toString().substring(0, 8);
    }

    static boolean hasTrino() {
        return TrinoJdk.find(System.getenv()).isPresent();
    }

    static void assumeTrino() {
        assumeUnlessRequired(hasTrino(), TrinoJdk.HOW_TO_GET);
    }

    /** CI installs what the tests need, so there a test fails where it would be skipped. */
    static void assumeUnlessRequired(boolean isThere, String howToGet) {
        if (Boolean.parseBoolean(System.getenv("BIDLAKE_TEST_REQUIRE_TOOLS"))) {
            assertThat(isThere).as(howToGet).isTrue();
        }
        assumeTrue(isThere, howToGet);
    }

    Path home() {
        return home;
    }

    Shell shell() {
        return shell;
    }

    Shell.Result bidlake(Object... arguments) {
        return shell.bidlake(arguments);
    }

    /** Takes back the first change that a command's report offers to undo, and gives what undo prints. */
    String undo(String report) {
        Matcher offer = Pattern.compile("bidlake undo (\\S+)").matcher(report);
        assertThat(offer.find()).as(report).isTrue();
        return bidlake("undo", offer.group(1)).ok().out();
    }

    Ports ports() {
        return ports;
    }

    int port(Service service) {
        return ports.of(service);
    }

    String url(Service service) {
        return ports.url(service);
    }

    Profile profile() {
        return new Profile(Map.of(
                Profile.BOOTSTRAP_SERVERS,
                url(Service.KAFKA),
                Profile.REGISTRY_URL,
                url(Service.REGISTRY),
                "catalog.uri",
                url(Service.CATALOG),
                "connect.url",
                url(Service.CONNECT),
                "trino.url",
                url(Service.TRINO)));
    }

    /** Works with the command's own clients, in this process. */
    <T> T with(Work<T> work) {
        try (Deployment deployment = Deployment.of(profile())) {
            return work.on(deployment);
        } catch (Exception e) {
            throw new AssertionError(e);
        }
    }

    @FunctionalInterface
    interface Work<T> {
        T on(Deployment deployment) throws Exception;
    }

    List<List<Object>> query(String sql) {
        assumeTrino();
        return with(deployment -> {
            try (Connection trino = deployment.openTrino();
                    Statement statement = trino.createStatement()) {
                List<List<Object>> rows = new ArrayList<>();
                if (statement.execute(sql)) {
                    for (ResultRows result = new ResultRows(statement.getResultSet()); result.next(); ) {
                        rows.add(result.values());
                    }
                }
                return rows;
            }
        });
    }

    /** Each row as one line, such as {@code a|1.5|null}, with decimals in their shortest form. */
    List<String> lines(String sql) {
        return query(sql).stream()
                .map(row -> row.stream().map(Stack::text).collect(Collectors.joining("|")))
                .toList();
    }

    static String text(Object value) {
        return value instanceof BigDecimal decimal
                ? decimal.stripTrailingZeros().toPlainString()
                : String.valueOf(value);
    }

    long count(String from) {
        return (Long) query("SELECT count(*) FROM " + from).get(0).get(0);
    }

    void awaitLines(String sql, String... expected) {
        assumeTrino();
        eventually().untilAsserted(() -> assertThat(lines(sql)).containsExactlyInAnyOrder(expected));
    }

    void produce(String topic, String... messages) {
        produce(
                topic,
                Arrays.stream(messages).map(message -> message.getBytes(UTF_8)).toList());
    }

    void produce(String topic, List<byte[]> messages) {
        with(deployment -> {
            try (KafkaProducer<byte[], byte[]> producer = deployment.newProducer(Map.of())) {
                for (byte[] message : messages) {
                    producer.send(new ProducerRecord<>(topic, 0, null, message)).get();
                }
            }
            return null;
        });
    }

    Map<TopicPartition, Long> ends(Collection<String> topicNames) {
        return with(deployment -> {
            try (Topics topics = new Topics(deployment)) {
                return topics.ends(topicNames);
            }
        });
    }

    LocalStack local(Map<String, String> variables) {
        Map<String, String> environment = new HashMap<>(shell.variables());
        environment.putAll(variables);
        Optional.ofNullable(System.getenv("BIDLAKE_TRINO_JAVA_HOME"))
                .ifPresent(jdk -> environment.put("BIDLAKE_TRINO_JAVA_HOME", jdk));
        return new LocalStack(Installation.at(Shell.ROOT), environment);
    }

    /** Like the stack's own worker, on a port that no service has. */
    Process startSecondWorker() {
        try {
            Path run = home.resolve("run/connect");
            Files.writeString(
                    run.resolve("second.properties"),
                    Files.readString(run.resolve("connect.properties"))
                            .replace(":" + port(Service.CONNECT), ":" + (port(Service.CONNECT) + 1)));
            ProcessBuilder worker = new ProcessBuilder(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "@java.options",
                    "-XX:TieredStopAtLevel=1",
                    "org.apache.kafka.connect.cli.ConnectDistributed",
                    "second.properties");
            worker.environment().putAll(local(Map.of()).connectorVariables());
            worker.environment()
                    .putAll(Map.of(
                            "BIDLAKE_PSEUDONYM_KEY",
                            Files.readString(home.resolve("secrets/pseudonym-key")),
                            "AWS_EC2_METADATA_DISABLED",
                            "true"));
            return worker.directory(run.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(
                            home.resolve("logs/second-worker.log").toFile()))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    String metrics() {
        return shell.run("curl", "-fsS", url(Service.MONITOR) + "/metrics").ok().out();
    }

    JsonNode get(Service service, String path) {
        return shell.run("curl", "-fsS", url(service) + path).json();
    }

    long checkpointBytes() {
        String job = get(Service.JOB, "/jobs").path("jobs").path(0).path("id").asText();
        return get(Service.JOB, "/jobs/" + job + "/checkpoints")
                .path("latest")
                .path("completed")
                .path("state_size")
                .asLong();
    }

    /** The processes of this stack that are alive, found without the command's own bookkeeping. */
    List<ProcessHandle> processes() {
        return ProcessHandle.allProcesses()
                .filter(process -> process.info().commandLine().orElse("").contains(home + "/run/"))
                .toList();
    }

    ProcessHandle process(Service service) {
        return processes().stream()
                .filter(process -> process.info().commandLine().orElse("").contains("/run/" + service.label() + "/"))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        try {
            bidlake("down").ok();
        } finally {
            processes().forEach(ProcessHandle::destroyForcibly);
        }
    }
}
