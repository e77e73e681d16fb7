package io.bidlake.cli.verify;

import static java.util.Objects.requireNonNull;

import io.bidlake.cli.connector.ConnectorConfig;
import io.bidlake.cli.services.ConnectApi;
import io.bidlake.cli.services.DeadLetters;
import io.bidlake.cli.services.Deployment;
import io.bidlake.cli.services.Topics;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.local.Polling;
import io.bidlake.local.Service;
import io.bidlake.local.StackException;
import io.bidlake.schemas.Dataset;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.apache.iceberg.catalog.Catalog;
import org.apache.kafka.common.TopicPartition;

/** Waits for the pipeline to take in all that was sent before now, and then audits it. */
public final class Verification {
    /** Consumer offsets commit before tables do, and an event may wait for its parent. This covers both. */
    private static final Duration SETTLING = Duration.ofSeconds(20);

    private final Deployment deployment;
    private final Duration patience;
    private final List<String> hindrances = new ArrayList<>();
    private final List<DeadLetters> deadLetters = new ArrayList<>();
    private volatile String status = "Reading the raw topics";

    /** The audit, and one line for each thing that is wrong. */
    public record Result(Audit audit, List<String> problems) {
        /** Prints the outcome and gives the exit code. */
        public int print() {
            System.out.println(audit.table() + "\n");
            problems.forEach(System.out::println);
            if (problems.isEmpty()) {
                System.out.println("Verified: every message is in the tables exactly once.");
            }
            return problems.isEmpty() ? 0 : 1;
        }
    }

    /** The patience is for a pipeline that is behind and does not move. */
    public Verification(Deployment deployment, Duration patience) {
        this.deployment = deployment;
        this.patience = patience;
    }

    /** Audits the messages from those offsets on, or from the earliest in partitions that have none. */
    public Result run(Map<TopicPartition, Long> since) {
        Catalog catalog = deployment.catalog();
        try (Topics topics = new Topics(deployment);
                Progress unused = new Progress(() -> status)) {
            SentOffsets sent = SentOffsets.read(topics, since);
            if (sent.ends().isEmpty()) {
                throw new StackException("The raw topics do not exist; run ./bidlake apply.");
            }
            boolean caughtUp = awaitJob(topics, sent) && awaitConnectors(topics);
            AtomicReference<Audit> audit = new AtomicReference<>();
            awaitZero(
                    () -> {
                        status = "Comparing the tables with the topics";
                        audit.set(new Audit(sent, catalog));
                        return requireNonNull(audit.get()).lost();
                    },
                    "messages to reach their tables",
                    caughtUp ? SETTLING : Duration.ZERO);
            List<String> problems = new ArrayList<>(requireNonNull(audit.get()).faults());
            if (!problems.isEmpty()) {
                problems.addAll(hindrances);
            }
            deadLetters.forEach(letters -> letters.report().ifPresent(problems::add));
            return new Result(requireNonNull(audit.get()), problems);
        }
    }

    private boolean awaitJob(Topics topics, SentOffsets sent) {
        return awaitGroup(
                "the job", () -> topics.lag(topics.committed(deployment.jobName()), sent.ends()), Service.JOB);
    }

    private boolean awaitConnectors(Topics topics) {
        Map<String, ConnectApi.Connector> connectors;
        try {
            connectors = deployment.connect().connectors();
        } catch (StackException e) {
            hindrances.add("NOT CAUGHT UP: " + e.getMessage());
            return false;
        }
        status = "Waiting for the connectors";
        boolean caughtUp = true;
        for (ConnectApi.Connector connector : connectors.values()) {
            ConnectorConfig config = new ConnectorConfig(connector.config());
            Map<TopicPartition, Long> ends = topics.ends(config.topics().stream()
                    .filter(topic -> Dataset.ofTopic(topic).isPresent())
                    .toList());
            DeadLetters letters = new DeadLetters(topics, config);
            deadLetters.add(letters);
            if (List.of("RUNNING", "STARTING").contains(connector.state())) {
                caughtUp &= awaitGroup(
                        "connector " + connector.name(), () -> letters.lagOfConnector(ends), Service.CONNECT);
            } else if (letters.lagOfConnector(ends) > 0) {
                hindrances.add("NOT CAUGHT UP: connector " + connector.name() + " is " + connector.state() + ". "
                        + connector.failure());
            }
        }
        return caughtUp;
    }

    private boolean awaitGroup(String who, LongSupplier lag, Service service) {
        try {
            LongSupplier whileAlive = () -> {
                long behind = lag.getAsLong();
                if (behind > 0) {
                    deployment.require(service);
                }
                return behind;
            };
            if (awaitZero(whileAlive, "records to be read by " + who, patience)) {
                return true;
            }
            hindrances.add("NOT CAUGHT UP: " + who + " is behind and has not moved for " + patience.toSeconds()
                    + " s, so what is called lost may yet arrive.");
        } catch (StackException e) {
            hindrances.add("NOT CAUGHT UP: " + e.getMessage());
        }
        return false;
    }

    /** Gives up only when the count has stood still for that long. */
    private boolean awaitZero(LongSupplier count, String what, Duration standstill) {
        long last = -1;
        Instant lastChange = Instant.now();
        for (long left = count.getAsLong(); left > 0; left = count.getAsLong()) {
            status = "Waiting for " + Progress.count(left) + " " + what;
            if (left != last) {
                last = left;
                lastChange = Instant.now();
            }
            if (!Instant.now().isBefore(lastChange.plus(standstill))) {
                return false;
            }
            Polling.pause(Duration.ofSeconds(1));
        }
        return true;
    }
}
