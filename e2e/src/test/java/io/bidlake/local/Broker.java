package io.bidlake.local;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;

/** The local stack's broker as one node of a cluster, which the lines of settings describe. */
public record Broker(Path root, Home home, Ports ports, String clusterId, String lines) {
    public void start() throws IOException {
        Home.delete(home.run(Service.KAFKA));
        Launch launch = new Launches(Installation.at(root), home, ports, Map.of()).prepare(Service.KAFKA);
        Files.writeString(home.run(Service.KAFKA).resolve("kafka.properties"), lines, StandardOpenOption.APPEND);
        if (!Files.exists(home.data(Service.KAFKA).resolve("meta.properties"))) {
            Launch format = new Launch(
                    launch.javaHome(),
                    launch.jvmOptions(),
                    launch.classPath(),
                    "kafka.tools.StorageTool",
                    List.of("format", "--config", "kafka.properties", "--cluster-id=" + clusterId));
            assertThat(process().spawn(format, Map.of()).onExit().join().exitValue())
                    .as("formatting, logged in %s", home.log(Service.KAFKA))
                    .isZero();
        }
        process().start(launch, Map.of(), ports.of(Service.KAFKA));
    }

    public void kill() {
        ProcessHandle running = process().find().orElseThrow();
        running.destroyForcibly();
        running.onExit().join();
    }

    private ServiceProcess process() {
        return new ServiceProcess(home, Service.KAFKA);
    }
}
