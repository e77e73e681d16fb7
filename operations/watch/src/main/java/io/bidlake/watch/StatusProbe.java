package io.bidlake.watch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.bidlake.lake.TimeRange;
import io.bidlake.lake.maintain.OldPayloads;
import io.bidlake.lake.maintain.UpkeepRecord;
import io.bidlake.lake.maintain.Verified;
import io.bidlake.lake.settle.Provisional;
import io.bidlake.lake.settle.RejectedMoney;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Backend;
import io.bidlake.services.Backlog;
import io.bidlake.services.Deployment;
import io.bidlake.services.FlinkApi;
import io.bidlake.services.Notes;
import io.bidlake.services.OpenTransactions;
import io.bidlake.services.Problems;
import io.bidlake.services.Rewinds;
import io.bidlake.services.Supervisor;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ControlTopic;
import io.bidlake.services.connect.DeadLetters;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.terms.PartyTerms;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Gathers a {@link Status}, from as many services as answer. */
public final class StatusProbe {
    private static final Duration STALE = Duration.ofSeconds(30);

    private final Deployment deployment;
    private final Supervisor.Report processes;
    private final List<Status.Reader> readers = new ArrayList<>();
    private final List<Status.TableStatus> tables = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();
    private final List<String> remarks = new ArrayList<>();
    private final Map<String, ConnectApi.Connector> connectors = new TreeMap<>();
    private final Map<RawTopic, Backlog> unreadByJob = new EnumMap<>(RawTopic.class);
    private FlinkApi.@Nullable Job job;

    private final Function<StatusProbe, @Nullable Provisional> recentlyProvisional;
    private @Nullable Provisional provisional;
    private Status.@Nullable Upkeep upkeep;
    private @Nullable Landings landings;

    private StatusProbe(Deployment deployment, Function<StatusProbe, @Nullable Provisional> recentlyProvisional) {
        this.recentlyProvisional = recentlyProvisional;
        this.deployment = deployment;
        this.processes = deployment.supervisor().report();
    }

    /** The other problems are those of the files that the job reads. */
    public static Status of(Deployment deployment, List<String> otherProblems) {
        return of(new StatusProbe(deployment, StatusProbe::askTrino), otherProblems);
    }

    static Status of(
            Deployment deployment, List<String> otherProblems, Supplier<@Nullable Provisional> recentlyProvisional) {
        return of(new StatusProbe(deployment, probe -> recentlyProvisional.get()), otherProblems);
    }

    private static Status of(StatusProbe probe, List<String> otherProblems) {
        Deployment deployment = probe.deployment;
        probe.problems.addAll(probe.processes.problems());
        probe.problems.addAll(otherProblems);
        probe.attempt(probe::addJob, Backend.JOB);
        probe.attempt(() -> probe.connectors.putAll(deployment.connect().connectors()), Backend.CONNECT);
        probe.attempt(
                () -> probe.problems.addAll(new Rewinds(deployment, deployment.jobName()).problems()), Backend.KAFKA);
        probe.attempt(() -> probe.problems.addAll(new OpenTransactions(deployment).problems()), Backend.KAFKA);
        probe.attempt(probe::addFlow, Backend.KAFKA);
        probe.attempt(probe::addUpkeep, Backend.CATALOG, Backend.S3);
        if (deployment.hasTrino()) {
            probe.attempt(probe::addProvisional, Backend.KAFKA, Backend.CATALOG, Backend.S3, Backend.TRINO);
        }
        return new Status(
                probe.problems.isEmpty(),
                probe.processes.processes(),
                probe.job,
                probe.readers,
                probe.tables,
                probe.provisional,
                probe.upkeep,
                probe.problems.stream().distinct().toList(),
                probe.remarks);
    }

    private void attempt(Runnable step, Backend... needed) {
        try {
            if (Arrays.stream(needed).noneMatch(processes.away()::contains)) {
                step.run();
            }
        } catch (RuntimeException e) {
            problems.add(Problems.describe(e));
        }
    }

    private void addUpkeep() {
        Notes notes = landings().notes();
        upkeep = new Status.Upkeep(UpkeepRecord.read(notes), Verified.read(notes));
        upkeep.rounds().problem(Instant.now()).ifPresent(problems::add);
        upkeep.verified().problem(Instant.now()).ifPresent(problems::add);
    }

    private Landings landings() {
        landings = landings == null ? Landings.stored(deployment.catalog()) : landings;
        return landings;
    }

    private void addProvisional() {
        provisional = recentlyProvisional.apply(this);
    }

    /** Only of recent events, so that the cost does not grow with history. */
    private Provisional askTrino() {
        try (Sql sql = new Sql(deployment);
                Topics topics = new Topics(deployment)) {
            OldPayloads.ofEarlierReleases(sql).ifPresent(remarks::add);
            TimeRange lastDay = TimeRange.from(Instant.now().minus(Duration.ofDays(1)));
            Query received = lastDay.condition("received_at");
            return Provisional.of(sql, topics, received)
                    .with(RejectedMoney.of(
                            sql, topics, lastDay.condition("record_timestamp"), received, PartyTerms.NONE));
        }
    }

    private void addJob() {
        deployment.flink().ifPresent(flink -> {
            job = flink.job(deployment.jobName()).orElse(null);
            if (job == null || !job.state().equals("RUNNING")) {
                problems.add("The job " + deployment.jobName() + " is "
                        + (job == null ? "not on its cluster" : job.state()) + ".");
            }
        });
    }

    private void addFlow() {
        try (Topics topics = new Topics(deployment)) {
            Map<TopicPartition, Long> read = topics.committed(deployment.jobName());
            read.keySet().removeIf(partition -> !Topics.isRawInput(partition));
            Arrays.stream(RawTopic.values())
                    .forEach(topic ->
                            unreadByJob.put(topic, topics.backlog(read, topics.ends(List.of(topic.topic())))));
            readers.add(new Status.Reader(
                    "job",
                    job == null ? "unknown" : job.state().toLowerCase(Locale.ROOT),
                    unreadByJob.values().stream().mapToLong(Backlog::records).sum(),
                    0));
            topics.starts(read.keySet()).forEach((partition, start) -> {
                // One offset may be just a transaction's marker.
                if (start > requireNonNull(read.get(partition)) + 1) {
                    problems.add("RETENTION OVERTOOK THE JOB: " + partition + " starts at " + start
                            + ", and the job is at " + read.get(partition) + "; see docs/operations.md.");
                }
            });
            Map<String, Backlog> unwritten = new HashMap<>();
            connectors.values().forEach(connector -> addConnector(connector, topics, unwritten));
            for (Dataset dataset : Dataset.values()) {
                attempt(() -> addTable(dataset, topics, unwritten.get(dataset.topic())), Backend.CATALOG, Backend.S3);
            }
        }
    }

    private void addConnector(ConnectApi.Connector connector, Topics topics, Map<String, Backlog> unwritten) {
        ConnectorConfig config = connector.settings();
        DeadLetters letters = new DeadLetters(topics, config);
        Backlog unread = letters.backlogOfConnector(deployment, topics.ends(config.knownTopics()));
        readers.add(new Status.Reader(
                "connector " + connector.name(),
                connector.state().toLowerCase(Locale.ROOT),
                unread.records(),
                letters.count()));
        letters.report().ifPresent(problems::add);
        if (connector.hasFailed()) {
            problems.add("Connector " + connector.name() + " has failed: " + connector.failure());
        }
        if (config.isIcebergSink()) {
            ControlTopic control = new ControlTopic(topics, config);
            Backlog waiting = unread.plus(control.uncommitted());
            config.knownTopics().forEach(topic -> unwritten.merge(topic, waiting, Backlog::plus));
            attempt(
                    () -> config.knownTables().stream()
                            .map(TableIdentifier::parse)
                            .filter(deployment.catalog()::tableExists)
                            .forEach(table -> control.faultIn(
                                            deployment.catalog().loadTable(table))
                                    .ifPresent(problems::add)),
                    Backend.CATALOG,
                    Backend.S3);
        }
    }

    private void addTable(Dataset dataset, Topics topics, @Nullable Backlog unwritten) {
        // With no connector to ask, the group of the shipped one shows how far the table has come.
        Backlog waiting = requireNonNullElseGet(
                unwritten,
                () -> topics.backlog(
                        topics.committed("connect-" + dataset.connector()), topics.ends(List.of(dataset.topic()))));
        Duration behind = unreadByJob.entrySet().stream()
                .filter(unread -> feeds(unread.getKey(), dataset))
                .map(Map.Entry::getValue)
                .reduce(waiting, Backlog::plus)
                .age();
        List<Snapshot> last = landings().tables(dataset).stream()
                .map(table -> landings().load(table).currentSnapshot())
                .filter(Objects::nonNull)
                .toList();
        tables.add(new Status.TableStatus(
                dataset.table(),
                total(last, "total-records") - total(last, "total-position-deletes"),
                total(last, "total-data-files"),
                behind.toSeconds(),
                last.stream()
                        .map(snapshot -> (System.currentTimeMillis() - snapshot.timestampMillis()) / 1000)
                        .min(Long::compare)
                        .orElse(null)));
        if (behind.compareTo(STALE) > 0) {
            problems.add("Table " + dataset.table() + " is " + behind.toSeconds() + " s behind.");
        }
    }

    private static boolean feeds(RawTopic topic, Dataset dataset) {
        return switch (dataset) {
            case REJECTED_EVENTS, FLAGGED_EVENTS -> true;
            case METRIC_DELTAS, ALERTS -> topic.isFlat();
            default -> topic.facts().contains(dataset);
        };
    }

    private static long total(List<Snapshot> snapshots, String name) {
        return snapshots.stream()
                .mapToLong(snapshot -> Long.parseLong(snapshot.summary().getOrDefault(name, "0")))
                .sum();
    }
}
