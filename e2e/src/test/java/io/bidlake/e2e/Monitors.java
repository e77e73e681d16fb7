package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.wire.AvroSerializer;
import io.bidlake.services.Notes;
import io.bidlake.services.Topics;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Monitors beside the stack's own, with their own files and topic of alerts. They share nothing on disk but those files. */
final class Monitors implements AutoCloseable {
    static final String SECRET = Base64.getEncoder().encodeToString(new byte[32]);

    private final Stack stack;
    private final Path folder;
    private final String topic;
    private final Shell shell;
    private final List<Shell.Running> started = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private int port;

    Monitors(Stack stack, Path folder, String topic) throws IOException {
        this.stack = stack;
        this.folder = folder;
        this.topic = topic;
        Path profile = Files.write(
                folder.resolve("profile"),
                stack
                        .profile()
                        .with("api.url", stack.url(Service.API))
                        .with("monitor.notifications", folder + "/notifications.json")
                        .with("monitor.reports", folder + "/reports.json")
                        .settings()
                        .entrySet()
                        .stream()
                        .map(Object::toString)
                        .toList());
        shell = stack.shell().with("BIDLAKE_PROFILE", profile.toString()).with("WEBHOOK_SECRET", SECRET);
    }

    static Monitors ofNewTopic(Stack stack, Path folder) throws IOException {
        String topic = Stack.uniqueId("alerts");
        stack.with(deployment -> {
            Topics.create(deployment.admin(), List.of(new NewTopic(topic, 2, (short) 1)));
            return null;
        });
        return new Monitors(stack, folder, topic);
    }

    String topic() {
        return topic;
    }

    /** The JSON has single quotes. A ~ makes a name one that no other test has. */
    void write(String file, String json) throws IOException {
        Files.move(
                Files.writeString(folder.resolve("draft"), named(json).replace('\'', '"')),
                folder.resolve(file),
                StandardCopyOption.ATOMIC_MOVE);
    }

    String named(String text) {
        return text.replace("~", "-" + Integer.toHexString(topic.hashCode()));
    }

    Shell.Result bidlake(Object... arguments) {
        return shell.bidlake(arguments);
    }

    void start() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        started.add(shell.startBidlake("monitor", "--port", port, "--alerts-topic", topic));
    }

    /** Of the last that was started. */
    String metrics() {
        return shell.run("curl", "-fsS", "127.0.0.1:" + port + "/metrics").out();
    }

    String logs() {
        return started.stream().map(monitor -> TextFiles.read(monitor.err())).collect(Collectors.joining());
    }

    void awaitLog(String... texts) {
        for (String text : texts) {
            Stack.eventually().untilAsserted(() -> assertThat(logs()).contains(named(text)));
        }
    }

    void kill() {
        started.forEach(monitor -> monitor.process().destroyForcibly().onExit().join());
    }

    /** Leaves the note that a monitor would have left at that time. */
    void lastRan(String report, String schedule, String zone, Instant time) {
        notes.add(named("bidlake.report." + report));
        Map<String, Object> note = Map.of("schedule", schedule, "time_zone", zone, "until", time.getEpochSecond());
        stack.with(deployment -> {
            new Notes(deployment.catalog()).set(new Notes.Key<>(named("bidlake.report." + report), Object.class), note);
            return null;
        });
    }

    /** Writes a critical BUDGET alert for each campaign, in one transaction as the job does. */
    void raise(int partition, boolean commit, String advertiser, String... campaigns) {
        stack.with(deployment -> {
            try (KafkaProducer<byte[], byte[]> producer = deployment.newProducer(Map.of("transactional.id", topic));
                    AvroSerializer avro = new AvroSerializer()) {
                avro.configure(deployment.profile().registry(), false);
                producer.initTransactions();
                producer.beginTransaction();
                for (String campaign : campaigns) {
                    Object alert = new GenericRecordBuilder(Dataset.ALERTS.schema())
                            .set("campaign_id", campaign)
                            .set("advertiser_id", advertiser)
                            .set("alert_type", "BUDGET")
                            .set("severity", "CRITICAL")
                            .set("window_start", 0L)
                            .set("observed", 1.0)
                            .set("baseline", 1.0)
                            .set("message", "Spent")
                            .build();
                    producer.send(new ProducerRecord<>(topic, partition, null, avro.serialize(topic, alert)))
                            .get();
                }
                if (commit) {
                    producer.commitTransaction();
                } else {
                    producer.abortTransaction();
                }
            }
            return null;
        });
    }

    @Override
    public void close() {
        kill();
        stack.with(deployment -> {
            for (String note : notes) {
                Notes.auditTrail(deployment.catalog())
                        .updateProperties()
                        .remove(note)
                        .commit();
            }
            return null;
        });
    }
}
