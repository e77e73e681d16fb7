package io.bidlake.bench;

import io.bidlake.cli.LocalServices;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.local.Home;
import io.bidlake.local.Installation;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Ports;
import io.bidlake.local.Service;
import io.bidlake.provision.Plan;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.jspecify.annotations.Nullable;

/** A stack of the benchmark's own, and the processes that it starts beside it. */
final class Rig implements AutoCloseable {
    private final Map<String, String> environment = new HashMap<>(System.getenv());
    private final Path home;
    private final Deployment deployment;
    private LocalStack stack;
    private final List<Process> children = new CopyOnWriteArrayList<>();

    private @Nullable ProcessHandle inPlaceOfTheJob;

    Rig() throws IOException {
        home = Files.createTempDirectory(
                Files.createDirectories(Deployment.installationRoot().resolve("target")), "bench-");
        environment.put("BIDLAKE_HOME", home.toString());
        environment.put(Ports.VARIABLE, Integer.toString(Ports.anyFree().offset()));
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

    void stop(Service... services) {
        stack.stop(List.of(services));
    }

    /** For the services that start from now on. */
    void set(String variable, String value) {
        environment.put(variable, value);
        stack = LocalServices.stack(environment);
    }

    /** Does not wait for the job. */
    void startPipeline() {
        start(Service.CONNECT);
        Plan plan = new Plan(deployment, List.of(Deployment.installationRoot().resolve("connectors")), List.of());
        plan.connectors().forEach(change -> change.action().run());
        plan.awaitConnectors();
        stack.start(List.of(Service.JOB));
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

    /** Of all its services that run. */
    Cpu cpu() throws IOException {
        Map<String, ProcessHandle> processes = new LinkedHashMap<>();
        for (Service service : Service.values()) {
            stack.pid(service).flatMap(ProcessHandle::of).ifPresent(process -> processes.put(service.label(), process));
        }
        if (inPlaceOfTheJob != null) {
            processes.put(Service.JOB.label(), inPlaceOfTheJob);
        }
        return Cpu.of(processes);
    }

    boolean canRunTrino() {
        return stack.canRunTrino();
    }

    Home home() {
        return stack.home();
    }

    Path logs() {
        return home.resolve("logs");
    }

    /** Runs a module's class on a file of SQL, with exactly the job's JVM options and Flink's settings. */
    void startInPlaceOfTheJob(String module, String mainClass, String sql) throws IOException {
        // Starting the job writes those.
        stack.start(List.of(Service.JOB));
        ProcessHandle job = process(Service.JOB);
        job.destroyForcibly();
        job.onExit().join();
        Path folder = stack.home().run(Service.JOB);
        Files.writeString(folder.resolve("peer.sql"), sql);
        String classPath = Installation.at(Deployment.installationRoot()).jars(module).stream()
                .map(Path::toString)
                .collect(Collectors.joining(File.pathSeparator));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        ProcessBuilder builder = new ProcessBuilder(java, "@java.options", "-cp", classPath, mainClass, ".", "peer.sql")
                .directory(folder.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("AWS_"));
        builder.environment().putAll(Map.of("AWS_EC2_METADATA_DISABLED", "true", "AWS_REGION", "us-east-1"));
        inPlaceOfTheJob = start(builder).toHandle();
    }

    void await(Process command) {
        if (command.onExit().join().exitValue() != 0) {
            throw new Failure("A command has failed; see " + logs() + ".");
        }
    }

    Process startCommand(String... arguments) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                Deployment.installationRoot().resolve("bidlake").toString());
        builder.command().addAll(List.of(arguments));
        builder.environment().putAll(environment);
        return start(builder);
    }

    Process start(ProcessBuilder builder) throws IOException {
        Process child = builder.redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        logs().resolve("peers.log").toFile()))
                .start();
        children.add(child);
        return child;
    }

    Table table(Dataset dataset) {
        return deployment.catalog().loadTable(TableIdentifier.parse(dataset.table()));
    }

    static long total(Table table, String name) {
        table.refresh();
        return table.currentSnapshot() == null
                ? 0
                : Long.parseLong(table.currentSnapshot().summary().getOrDefault(name, "0"));
    }

    void stopEverything() {
        children.forEach(child -> child.destroyForcibly().onExit().join());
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
