package io.bidlake.cli.status;

import io.bidlake.cli.apply.JobFileFaults;
import io.bidlake.cli.connector.ConnectorConfig;
import io.bidlake.cli.services.ConnectApi;
import io.bidlake.cli.services.DeadLetters;
import io.bidlake.cli.services.Deployment;
import io.bidlake.cli.services.Topics;
import io.bidlake.cli.terminal.Problems;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;

/** Gathers a {@link Status}, from as many services as answer. */
public final class StatusProbe {
    private final Deployment deployment;
    private final Set<Service> away = EnumSet.noneOf(Service.class);
    private final List<Status.ServiceStatus> services = new ArrayList<>();
    private final List<Status.Reader> readers = new ArrayList<>();
    private final List<Status.TableStatus> tables = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();

    private StatusProbe(Deployment deployment) {
        this.deployment = deployment;
    }

    public static Status of(Deployment deployment) {
        StatusProbe probe = new StatusProbe(deployment);
        deployment.stack().ifPresent(probe::addServices);
        probe.problems.addAll(JobFileFaults.of(deployment));
        probe.attempt(probe::addReaders, Service.KAFKA);
        probe.attempt(probe::addTables, Service.CATALOG, Service.S3);
        return new Status(
                probe.problems.isEmpty(),
                probe.services,
                probe.readers,
                probe.tables,
                probe.problems.stream().distinct().toList());
    }

    private void attempt(Runnable step, Service... needed) {
        try {
            if (Arrays.stream(needed).noneMatch(away::contains)) {
                step.run();
            }
        } catch (RuntimeException e) {
            problems.add(Problems.describe(e));
        }
    }

    private void addServices(LocalStack stack) {
        for (Service service : Service.values()) {
            LocalStack.State state = stack.state(service);
            services.add(new Status.ServiceStatus(
                    service.label(),
                    state.name().toLowerCase(Locale.ROOT),
                    stack.pid(service).orElse(null),
                    stack.url(service)));
            if (state == LocalStack.State.NOT_READY) {
                problems.add("The " + service.label() + " service is starting or does not answer; see "
                        + stack.home().log(service) + ".");
            } else if (service != Service.TRINO || stack.canRunTrino()) {
                attempt(() -> stack.require(service));
            }
            if (state != LocalStack.State.RUNNING) {
                away.add(service);
            }
        }
        if (services.stream().allMatch(service -> service.state().equals("stopped"))) {
            problems.clear();
            problems.add("The stack is down; run ./bidlake up.");
        }
    }

    private void addReaders() {
        try (Topics topics = new Topics(deployment)) {
            String jobState =
                    deployment.stack().isEmpty() ? "unknown" : away.contains(Service.JOB) ? "stopped" : "running";
            readers.add(new Status.Reader(
                    "job",
                    jobState,
                    topics.lag(topics.committed(deployment.jobName()), topics.ends(RawTopic.names())),
                    0));
            attempt(
                    () -> deployment
                            .connect()
                            .connectors()
                            .values()
                            .forEach(connector -> addConnector(connector, topics)),
                    Service.CONNECT);
        }
    }

    private void addConnector(ConnectApi.Connector connector, Topics topics) {
        ConnectorConfig config = new ConnectorConfig(connector.config());
        DeadLetters letters = new DeadLetters(topics, config);
        readers.add(new Status.Reader(
                "connector " + connector.name(),
                connector.state().toLowerCase(Locale.ROOT),
                letters.lagOfConnector(topics.ends(config.topics())),
                letters.count()));
        letters.report().ifPresent(problems::add);
        if (connector.hasFailed()) {
            problems.add("Connector " + connector.name() + " has failed: " + connector.failure());
        }
    }

    private void addTables() {
        Catalog catalog = deployment.catalog();
        for (Dataset dataset : Dataset.values()) {
            TableIdentifier name = TableIdentifier.parse(dataset.table());
            Snapshot last = catalog.tableExists(name) ? catalog.loadTable(name).currentSnapshot() : null;
            tables.add(
                    last == null
                            ? new Status.TableStatus(dataset.table(), 0, null)
                            : new Status.TableStatus(
                                    dataset.table(),
                                    total(last, "total-records") - total(last, "total-position-deletes"),
                                    (System.currentTimeMillis() - last.timestampMillis()) / 1000));
        }
    }

    private static long total(Snapshot snapshot, String name) {
        return Long.parseLong(snapshot.summary().getOrDefault(name, "0"));
    }
}
