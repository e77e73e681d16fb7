package io.bidlake.services;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ControlTopic;
import io.bidlake.services.connect.DeadLetters;
import io.bidlake.settings.OffsetNote;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Waits for the pipeline's stages to pass the points where their topics end now, and notes each that does not. */
public final class CatchUp {
    public static final Duration PATIENCE = Duration.ofSeconds(90);

    private final Deployment deployment;
    private final Topics topics;
    private final Duration patience;
    private final Consumer<String> status;
    private final Set<String> hindrances = new LinkedHashSet<>();

    /** The patience is for a stage that is behind and does not move. */
    public CatchUp(Deployment deployment, Topics topics, Duration patience, Consumer<String> status) {
        this.deployment = deployment;
        this.topics = topics;
        this.patience = patience;
        this.status = status;
    }

    public List<String> hindrances() {
        return hindrances.stream()
                .map(hindrance -> "NOT CAUGHT UP: " + hindrance)
                .toList();
    }

    public void awaitJob(Map<TopicPartition, Long> rawEnds) {
        await(
                "the job",
                Backend.JOB,
                () -> topics.backlog(topics.committed(deployment.jobName()), rawEnds)
                        .records());
    }

    /** Until all that the raw topics have now is in the tables, events that still wait for their parents too. */
    public void awaitEverything() {
        awaitJob(topics.ends(RawTopic.names()));
        long newest = Arrays.stream(RawTopic.values())
                .filter(RawTopic::isFlat)
                .flatMap(topic -> topics.newest(topic.topic(), 1).stream())
                .mapToLong(ConsumerRecord::timestamp)
                .max()
                .orElse(0);
        Duration age = Duration.ofMillis(Math.max(0, System.currentTimeMillis() - newest));
        Duration left = longestJoin().minus(age);
        if (hindrances.isEmpty() && !left.isNegative()) {
            status.accept("Waiting for the job's joins");
            Polling.pause(left);
            awaitCheckpoint();
        }
        awaitCommitted();
    }

    /** No offset shows an event that waits for its parent. Clicks and conversions wait longer, and the clock trails. */
    private Duration longestJoin() {
        return deployment.profile().joinWait().plusSeconds(4);
    }

    /** One that begins after now. False if none was seen. */
    private boolean awaitCheckpoint() {
        LongSupplier completed = () -> deployment
                .flink()
                .flatMap(flink -> flink.checkpointsCompleted(deployment.jobName()))
                .orElse(-1L);
        try {
            long first = completed.getAsLong();
            return first >= 0
                    && Polling.until(() -> Math.abs(completed.getAsLong() - first) >= 2, Duration.ofSeconds(30));
        } catch (Failure e) {
            // No job is running, so no event is about to come.
            return false;
        }
    }

    /** Throws unless no row of what the raw topics have now can still reach a table by itself. */
    public void awaitForCertain() {
        // The first round may end with the job behind, and so with its clock.
        awaitEverything();
        awaitEverything();
        boolean mayHoldEvents = Topics.commits(deployment.admin(), deployment.jobName()).values().stream()
                .anyMatch(offset -> OffsetNote.parse(offset.metadata()).unfinished());
        if (hindrances.isEmpty() && mayHoldEvents && !awaitCheckpoint()) {
            hindrances.add(
                    "the job may have events in its state, and takes no checkpoints. Start it, or give the profile its job.url.");
        }
        List<String> names = Arrays.stream(Dataset.values()).map(Dataset::topic).toList();
        Map<TopicPartition, Long> written =
                Topics.writtenEnds(deployment.admin(), topics.ends(names).keySet());
        BooleanSupplier isAllVisible = () -> topics.ends(names).entrySet().stream()
                .allMatch(end -> end.getValue() >= written.getOrDefault(end.getKey(), 0L));
        if (hindrances.isEmpty() && !Polling.until(isAllVisible, OpenTransactions.STUCK)) {
            hindrances.add("an open transaction hides rows. ./bidlake status names its writer.");
        }
        awaitCommitted();
        hindrances.addAll(deadLetters());
        if (!hindrances.isEmpty()) {
            throw new Failure(
                    String.join("\n", hindrances()) + "\nRows that are missing may yet arrive, so none was landed.");
        }
    }

    /** A line for each connector that has any. */
    public List<String> deadLetters() {
        return connectors().stream()
                .flatMap(connector -> new DeadLetters(topics, connector.settings()).report().stream())
                .toList();
    }

    /** A time before which all that reached the raw topics is in the tables. Empty if that cannot be told. */
    public Optional<Instant> landedUntil() {
        Instant now = Instant.now();
        Duration inJob = topics.backlog(topics.committed(deployment.jobName()), topics.ends(RawTopic.names()))
                .age();
        Duration inSinks = connectors().stream()
                .map(ConnectApi.Connector::settings)
                .map(sink -> new DeadLetters(topics, sink)
                        .backlogOfConnector(deployment, topics.ends(sink.knownTopics()))
                        .plus(new ControlTopic(topics, sink).uncommitted()))
                .reduce(Backlog.NONE, Backlog::plus)
                .age();
        return Optional.of(now.minus(inJob).minus(inSinks).minus(longestJoin())).filter(unused -> hindrances.isEmpty());
    }

    /** Until the connectors have written their files. */
    public void awaitWritten() {
        Map<ConnectorConfig, Map<TopicPartition, Long>> ends = new LinkedHashMap<>();
        connectors()
                .forEach(connector -> ends.put(
                        connector.settings(), topics.ends(connector.settings().knownTopics())));
        for (ConnectApi.Connector connector : connectors()) {
            ConnectorConfig config = connector.settings();
            LongSupplier lag = () -> new DeadLetters(topics, config)
                    .backlogOfConnector(deployment, ends.getOrDefault(config, Map.of()))
                    .records();
            if (isActive(connector)) {
                await("connector " + connector.name(), Backend.CONNECT, lag);
            } else if (lag.getAsLong() > 0) {
                hindrances.add(
                        "connector " + connector.name() + " is " + connector.state() + ". " + connector.failure());
            }
        }
    }

    /** Until those files are in the tables too. The coordinator commits its own offsets only after the table. */
    public void awaitCommitted() {
        awaitWritten();
        Map<ConnectorConfig, Map<TopicPartition, Long>> ends = new LinkedHashMap<>();
        for (ConnectApi.Connector connector : connectors()) {
            ConnectorConfig sink = connector.settings();
            if (isActive(connector)) {
                ends.put(sink, topics.ends(List.of(sink.controlTopic())));
            } else if (new ControlTopic(topics, sink).uncommitted().records() > 0) {
                hindrances.add(
                        "connector " + connector.name() + " is " + connector.state() + ", with files to commit.");
            }
        }
        ends.forEach((sink, end) -> await(
                "the commit of connector " + sink.get("name"),
                Backend.CONNECT,
                () -> new ControlTopic(topics, sink).uncommitted(end).records()));
    }

    /** The deployed connectors that fill the pipeline's own tables. */
    public List<ConnectApi.Connector> connectors() {
        try {
            return deployment.connect().connectors().values().stream()
                    .filter(connector -> connector.settings().isIcebergSink())
                    .filter(connector -> connector.settings().knownTopics().stream()
                            .anyMatch(topic -> Dataset.ofTopic(topic).isPresent()))
                    .toList();
        } catch (Failure e) {
            hindrances.add(String.valueOf(e.getMessage()));
            return List.of();
        }
    }

    private static boolean isActive(ConnectApi.Connector connector) {
        // A failed task is restarted by the monitor.
        return List.of("RUNNING", "STARTING", "FAILED").contains(connector.state());
    }

    private void await(String who, Backend service, LongSupplier lag) {
        try {
            // Once one stage has stood still, there is no use in waiting as long for each of the others.
            if (!awaitZero(
                    () -> lagWhileAlive(lag, service),
                    "records before " + who + " has caught up",
                    hindrances.isEmpty() ? patience : Duration.ZERO)) {
                hindrances.add(who + " is behind and does not move, so what is called lost may yet arrive.");
            }
        } catch (Failure e) {
            hindrances.add(String.valueOf(e.getMessage()));
        }
    }

    private long lagWhileAlive(LongSupplier lag, Backend service) {
        long behind = lag.getAsLong();
        if (behind > 0) {
            deployment.require(service);
        }
        return behind;
    }

    /** Gives up only when the count has stood still for that long. */
    public boolean awaitZero(LongSupplier count, String what, Duration standstill) {
        long last = -1;
        Instant lastChange = Instant.now();
        for (long left = count.getAsLong(); left > 0; left = count.getAsLong()) {
            status.accept("Waiting for " + Numerals.count(left) + " " + what);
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
