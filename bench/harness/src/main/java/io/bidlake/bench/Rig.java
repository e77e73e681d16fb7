package io.bidlake.bench;

import io.bidlake.cli.LocalServices;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.generator.Rates;
import io.bidlake.local.Home;
import io.bidlake.local.Installation;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Ports;
import io.bidlake.local.Service;
import io.bidlake.provision.Plan;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Topics;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.TextFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;

/** The benchmark's own broker, registry, catalog and store, and the JVMs that it starts beside them. */
final class Rig implements AutoCloseable {
    /** What every contender leans on. */
    static final List<Service> SHARED = List.of(Service.KAFKA, Service.CATALOG, Service.S3);

    private static final SpeedProbe PROBE = new SpeedProbe();

    private final Map<String, String> environment = new HashMap<>(System.getenv());
    private final Path home;
    private final Deployment deployment;
    private final LocalStack stack;
    private final List<Process> children = new CopyOnWriteArrayList<>();

    Rig() throws IOException {
        home = Files.createTempDirectory(
                Files.createDirectories(Deployment.installationRoot().resolve("target")), "bench-");
        environment.put("BIDLAKE_HOME", home.toString());
        environment.put(Ports.VARIABLE, Integer.toString(Ports.anyFree().offset()));
        environment.merge("BIDLAKE_JOB_OPTIONS", " --start=committed", String::concat);

        stack = LocalServices.stack(environment);
        deployment = LocalServices.deployment(stack);
    }

    void start() {
        Progress.say("Starting a stack in " + home);
        start(Service.KAFKA, Service.REGISTRY, Service.CATALOG, Service.S3);
        Plan plan = new Plan(deployment, List.of(), List.of());
        plan.topicsAndSchemas().forEach(change -> change.action().run());
        plan.tables().forEach(change -> change.action().run());
    }

    void startOnlyKafka() {
        start(Service.KAFKA, Service.REGISTRY);
        new Plan(deployment, List.of(), List.of())
                .topicsAndSchemas()
                .forEach(change -> change.action().run());
    }

    void start(Service... services) {
        stack.start(List.of(services));
        Arrays.stream(services).forEach(stack::awaitReady);
    }

    /** Starts a checkout's connectors, and returns its job, which goes on from its group's offsets with no state. */
    ProcessHandle startPipeline(Path checkout) {
        // Only a process's starter knows it at once. Others go by its command line, which is blank at each exec.
        LocalStack theirs = checkout.equals(Deployment.installationRoot())
                ? stack
                : new LocalStack(Installation.at(checkout), environment);
        theirs.start(List.of(Service.CONNECT));
        theirs.awaitReady(Service.CONNECT);
        Plan plan = new Plan(deployment, List.of(checkout.resolve("connectors")), List.of());
        plan.connectors().forEach(change -> change.action().run());
        plan.awaitConnectors();
        theirs.start(List.of(Service.JOB));
        return theirs.pid(Service.JOB).flatMap(ProcessHandle::of).orElseGet(() -> process(Service.JOB));
    }

    /** Leaves the worker without connectors, and the job without state. */
    void stopPipeline() throws IOException {
        stack.pid(Service.JOB).flatMap(ProcessHandle::of).ifPresent(job -> {
            job.destroyForcibly();
            job.onExit().join();
        });
        deployment.connect().connectors().keySet().forEach(deployment.connect()::delete);
        stack.stop(List.of(Service.JOB, Service.CONNECT, Service.TRINO));
        Home.delete(stack.home().data(Service.JOB));
    }

    Deployment deployment() {
        return deployment;
    }

    String url(Service service) {
        return stack.url(service);
    }

    ProcessHandle process(Service service) {
        return stack.pid(service)
                .flatMap(ProcessHandle::of)
                .orElseThrow(() -> new Failure(stack.outage(service).orElseThrow()));
    }

    Stage stage(String name, ProcessHandle process, LongSupplier position, long end) {
        return new Stage(name, process, position, end, PROBE);
    }

    /** Those of the job. */
    Rates rates() {
        return ExchangeRates.parse(TextFiles.read(Path.of(deployment.profile().get("job.rates"))))::at;
    }

    boolean canRunTrino() {
        return stack.canRunTrino();
    }

    SpeedProbe.Reading probe() {
        return PROBE.read();
    }

    Home home() {
        return stack.home();
    }

    Path logs() {
        return home.resolve("logs");
    }

    /** Where the job last ran, with its JVM's options and Flink's settings. */
    Path jobFolder() {
        return stack.home().run(Service.JOB);
    }

    /** Runs a class of a module with exactly the job's JVM options. */
    Process startLikeTheJob(String module, String mainClass, String... arguments) throws IOException {
        String classPath = Installation.at(Deployment.installationRoot()).jars(module).stream()
                .map(Path::toString)
                .collect(Collectors.joining(File.pathSeparator));
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@java.options",
                "-cp",
                classPath,
                mainClass));
        command.addAll(List.of(arguments));
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(jobFolder().toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("AWS_"));
        builder.environment().putAll(Map.of("AWS_EC2_METADATA_DISABLED", "true", "AWS_REGION", "us-east-1"));
        return start(builder);
    }

    ProcessHandle startCommand(String... arguments) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                Deployment.installationRoot().resolve("bidlake").toString());
        builder.command().addAll(List.of(arguments));
        builder.environment().putAll(environment);
        return start(builder).toHandle();
    }

    Process start(ProcessBuilder builder) throws IOException {
        Process child = builder.redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        logs().resolve("peers.log").toFile()))
                .start();
        children.add(child);
        return child;
    }

    void stopChildren() {
        children.forEach(child -> child.destroyForcibly().onExit().join());
    }

    Table table(Dataset dataset) {
        return deployment.catalog().loadTable(TableIdentifier.parse(dataset.table()));
    }

    /** An empty table with the columns and partitioning of ours and, if asked, its settings. */
    Table tableLike(Dataset dataset, String name, boolean withSettings) {
        Table ours = table(dataset);
        return deployment
                .catalog()
                .createTable(
                        TableIdentifier.of("db", name),
                        ours.schema(),
                        ours.spec(),
                        withSettings ? ours.properties() : Map.of());
    }

    /** Tells how many of the records that the topics have now, or get later, a consumer group has committed. */
    LongSupplier progress(String group, List<String> names) {
        try (Topics topics = new Topics(deployment)) {
            Map<TopicPartition, Long> starts = topics.starts(topics.ends(names).keySet());
            return () -> Topics.join(
                            deployment.admin().listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
                    .entrySet()
                    .stream()
                    .filter(offset -> offset.getValue() != null)
                    .mapToLong(offset -> Math.max(
                            0, offset.getValue().offset() - starts.getOrDefault(offset.getKey(), Long.MAX_VALUE)))
                    .sum();
        }
    }

    void empty(String topic) {
        try (Topics topics = new Topics(deployment)) {
            Map<TopicPartition, RecordsToDelete> all = new HashMap<>();
            topics.ends(List.of(topic))
                    .forEach((partition, end) -> all.put(partition, RecordsToDelete.beforeOffset(end)));
            Topics.join(deployment.admin().deleteRecords(all).all());
        }
    }

    static long total(Table table, String name) {
        table.refresh();
        return table.currentSnapshot() == null
                ? 0
                : Long.parseLong(table.currentSnapshot().summary().getOrDefault(name, "0"));
    }

    void stopEverything() {
        stopChildren();
        Arrays.stream(Service.values())
                .flatMap(service -> stack.pid(service).flatMap(ProcessHandle::of).stream())
                .forEach(ProcessHandle::destroyForcibly);
        stack.abandon();
    }

    /** After a failure the data stays, with the logs. */
    void deleteData() throws IOException {
        stopEverything();
        Home.delete(home);
    }

    @Override
    public void close() throws IOException {
        stopEverything();
        deployment.close();
    }
}
