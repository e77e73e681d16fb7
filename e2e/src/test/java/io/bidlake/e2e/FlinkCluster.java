package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A JobManager and two TaskManagers, each in a process of its own, as a user's cluster has them. They end with the stack. */
final class FlinkCluster {
    private final Stack stack;
    private final Path folder;

    FlinkCluster(Stack stack) throws IOException {
        this.stack = stack;
        this.folder = Files.createDirectories(stack.home().resolve("run/cluster"));
        int port = stack.port(Service.JOB);
        Files.writeString(folder.resolve("config.yaml"), """
            jobmanager: {bind-host: 127.0.0.1, rpc.address: 127.0.0.1, rpc.port: %d}
            rest: {address: 127.0.0.1, bind-address: 127.0.0.1, port: %d}
            taskmanager: {bind-host: 127.0.0.1, host: 127.0.0.1, numberOfTaskSlots: 1, cpu.cores: 1}
            taskmanager.memory:
              {task.heap.size: 512m, task.off-heap.size: 0m, framework.heap.size: 128m, framework.off-heap.size: 128m,
               managed.size: 256m, network.min: 64m, network.max: 64m, jvm-metaspace.size: 256m,
               jvm-overhead.min: 192m, jvm-overhead.max: 192m}
            io.tmp.dirs: "%3$s/tmp"
            parallelism.default: 2
            state.backend.type: rocksdb
            execution.checkpointing: {incremental: true, dir: "file://%3$s/checkpoints"}
            """.formatted(port + 3, port, folder));
        Files.createDirectories(folder.resolve("tmp"));
        start(
                "jobmanager",
                "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint",
                "--configDir",
                folder.toString());
        startTaskManager();
    }

    Process startTaskManager() throws IOException {
        return start(
                "taskmanagers",
                "org.apache.flink.runtime.taskexecutor.TaskManagerRunner",
                "--configDir",
                folder.toString());
    }

    /** As {@code flink run} does. */
    void submit(String... options) throws IOException {
        Stack.eventually()
                .ignoreExceptionsInstanceOf(AssertionError.class)
                .until(() ->
                        stack.get(Service.JOB, "/overview").path("slots-total").asInt() == 2);
        Process client = start(
                "flink-client",
                Stream.concat(
                                Stream.of(
                                        "org.apache.flink.client.cli.CliFrontend",
                                        "run",
                                        "--detached",
                                        Shell.ROOT
                                                .resolve("enrich-job/target/bidlake-job.jar")
                                                .toString()),
                                Arrays.stream(options))
                        .toArray(String[]::new));
        assertThat(client.onExit().join().exitValue()).isZero();
    }

    private Process start(String log, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Dcluster=" + folder,
                "-XX:+UseSerialGC",
                "-Xmx768m",
                "-Dlog4j2.level=INFO",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "--add-opens=java.base/java.util=ALL-UNNAMED"));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        stack.home().resolve("logs/" + log + ".log").toFile()));
        builder.environment().put("FLINK_CONF_DIR", folder.toString());
        builder.environment()
                .put("CLASSPATH", Files.readString(Shell.ROOT.resolve("local-stack/flink/target/classpath.txt")));
        return builder.start();
    }
}
