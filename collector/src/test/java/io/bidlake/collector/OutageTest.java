package io.bidlake.collector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.JsonFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import kafka.Kafka;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real broker and a collector, each in a process of its own, are killed while calls come in. */
class OutageTest {
    private static final String BROKER_SETTINGS = """
            process.roles=broker,controller
            node.id=1
            controller.quorum.voters=1@127.0.0.1:%2$d
            controller.listener.names=CONTROLLER
            listeners=PLAINTEXT://127.0.0.1:%1$d,CONTROLLER://127.0.0.1:%2$d
            log.dirs=kafka
            broker.heartbeat.interval.ms=500
            broker.session.timeout.ms=3000
            log.cleaner.dedupe.buffer.size=2097152
            """;

    @TempDir
    Path folder;

    private final int brokerPort = freePort();
    private final int port = freePort();
    private final List<Process> processes = new ArrayList<>();
    private final ScheduledExecutorService callers = Executors.newScheduledThreadPool(2);
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final AtomicInteger calls = new AtomicInteger();
    private final Map<String, Long> answeredAt = new ConcurrentHashMap<>();

    static final class BrokerMain {
        public static void main(String[] args) {
            StorageTool.execute(
                    "format --config kafka.properties --cluster-id bidlakeOutageTest0000A --ignore-formatted"
                            .split(" "),
                    System.out);
            Kafka.main(new String[] {"kafka.properties"});
        }
    }

    static final class CollectorMain {
        public static void main(String[] args) throws IOException {
            new Collector(
                    CollectorTest.profile(Path.of(""), Integer.parseInt(args[0])),
                    new Collector.Settings(
                            "127.0.0.1",
                            Integer.parseInt(args[1]),
                            0,
                            Path.of("spool"),
                            100 << 20,
                            100,
                            Duration.ofMinutes(1),
                            new Proxies(List.of())));
        }
    }

    @Test
    void everyAnsweredCallArrivesWithItsOriginalTime() throws Exception {
        Files.writeString(folder.resolve("kafka.properties"), BROKER_SETTINGS.formatted(brokerPort, freePort()));
        Process broker = start(BrokerMain.class);
        Process collector = start(CollectorMain.class);
        callers.scheduleWithFixedDelay(this::call, 0, 20, TimeUnit.MILLISECONDS);
        callers.scheduleWithFixedDelay(this::call, 0, 20, TimeUnit.MILLISECONDS);
        awaitMoreAnswers();
        awaitAllInKafka();

        kill(broker);
        awaitMoreAnswers();
        kill(collector);
        start(CollectorMain.class);
        awaitMoreAnswers();
        start(BrokerMain.class);
        callers.shutdown();
        assertThat(callers.awaitTermination(1, TimeUnit.MINUTES)).isTrue();

        Map<String, JsonNode> arrived = awaitAllInKafka();
        answeredAt.forEach(
                (id, time) -> assertThat(arrived.get(id).path("received_at").asLong())
                        .isPositive()
                        .isLessThanOrEqualTo(time));
        eventually()
                .untilAsserted(() ->
                        assertThat(folder.resolve("spool").toFile().list()).containsExactly("lock"));
        Process second = start(CollectorMain.class);
        assertThat(second.waitFor()).isOne();
        assertThat(folder.resolve("CollectorMain.log"))
                .content()
                .contains("Another collector has the spool")
                .doesNotContain("call-", NoticeReaderTest.KEY);
    }

    private void call() {
        String id = "call-" + calls.incrementAndGet();
        URI url = URI.create("http://127.0.0.1:" + port + NoticeReaderTest.signed("impression", "impression_id=" + id));
        int status = http.sendAsync(HttpRequest.newBuilder(url).build(), HttpResponse.BodyHandlers.discarding())
                .handle((answer, failure) -> failure == null ? answer.statusCode() : 0)
                .join();
        if (status == 204) {
            answeredAt.put(id, System.currentTimeMillis());
        }
    }

    private void awaitMoreAnswers() {
        int before = answeredAt.size();
        eventually().until(() -> answeredAt.size() > before + 50);
    }

    /** Of the calls that have been answered by now. A repeat must be the same message, for the job to reject it. */
    private Map<String, JsonNode> awaitAllInKafka() {
        List<String> expected = List.copyOf(answeredAt.keySet());
        Map<String, JsonNode> arrived = new HashMap<>();
        try (KafkaConsumer<String, String> consumer = new KafkaConsumer<>(
                Map.of("bootstrap.servers", "127.0.0.1:" + brokerPort, "auto.offset.reset", "earliest"),
                new StringDeserializer(),
                new StringDeserializer())) {
            consumer.assign(List.of(new TopicPartition("impressions", 0)));
            eventually().until(() -> {
                consumer.poll(Duration.ofMillis(200)).forEach(record -> {
                    JsonNode message = JsonFiles.object(record.value());
                    assertThat(arrived.put(record.key(), message)).isIn(null, message);
                });
                return arrived.keySet().containsAll(expected);
            });
        }
        return arrived;
    }

    private static ConditionFactory eventually() {
        return await().pollInSameThread().atMost(Duration.ofMinutes(2));
    }

    private Process start(Class<?> main) throws IOException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Xmx256m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        main.getName(),
                        Integer.toString(brokerPort),
                        Integer.toString(port))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        folder.resolve(main.getSimpleName() + ".log").toFile()))
                .start();
        processes.add(process);
        return process;
    }

    private static void kill(Process process) {
        process.destroyForcibly().onExit().join();
    }

    private static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    @AfterEach
    void stop() {
        callers.shutdownNow();
        processes.forEach(OutageTest::kill);
    }
}
