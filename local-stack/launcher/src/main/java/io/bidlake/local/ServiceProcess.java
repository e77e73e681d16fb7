package io.bidlake.local;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The process of one service, which outlives the command that starts it. */
final class ServiceProcess {
    // The terminal's Ctrl-C and hang-up reach the whole process group, and services must stop in order or not at all.
    private static final List<String> IGNORING_THE_TERMINAL = List.of("sh", "-c", "trap '' INT HUP; exec \"$@\"", "sh");

    private final Home home;
    private final Service service;
    private @Nullable Process child;

    ServiceProcess(Home home, Service service) {
        this.home = home;
        this.service = service;
    }

    /** The running process. One that only has the same id, after a reboot say, is not it. */
    Optional<ProcessHandle> find() {
        if (child != null && child.isAlive()) {
            return Optional.of(child.toHandle());
        }
        return read("pid")
                .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)))
                .filter(process -> process.info().commandLine().orElse("").contains(marker()));
    }

    /** Whether it ended without being stopped. */
    boolean hasDied() {
        return read("pid").isPresent() && find().isEmpty();
    }

    Optional<Integer> port() {
        return read("port").map(Integer::parseInt);
    }

    void start(Launch launch, Map<String, String> environment, int port) throws IOException {
        child = spawn(launch, environment);
        Files.writeString(file("pid"), Long.toString(child.pid()));
        Files.writeString(file("port"), Integer.toString(port));
    }

    Process spawn(Launch launch, Map<String, String> environment) throws IOException {
        Path folder = home.run(service);
        Files.createDirectories(folder.resolve("tmp"));
        Files.createDirectories(home.log(service).getParent());
        List<String> command = new ArrayList<>(IGNORING_THE_TERMINAL);
        command.addAll(launch.command(folder, marker()));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectInput(new File("/dev/null"))
                .redirectOutput(
                        ProcessBuilder.Redirect.appendTo(home.log(service).toFile()))
                .redirectErrorStream(true);
        // The user's own AWS settings and profile have nothing to do with the local stack.
        builder.environment().keySet().removeIf(name -> name.startsWith("AWS_") || name.equals("BIDLAKE_PROFILE"));
        builder.environment().putAll(environment);
        return builder.start();
    }

    /** Waits for the process to end by itself, and says whether it did. */
    boolean awaitEnd(Duration patience) {
        return Waiting.until(() -> find().isEmpty(), patience);
    }

    void forget() throws IOException {
        Files.deleteIfExists(file("pid"));
    }

    private String marker() {
        return "-Dbidlake.service=" + service.label() + "-"
                + Integer.toHexString(realRoot().toString().hashCode());
    }

    private Path realRoot() {
        try {
            return home.root().toRealPath();
        } catch (IOException e) {
            return home.root();
        }
    }

    private Optional<String> read(String name) {
        try {
            return Optional.of(Files.readString(file(name)).strip()).filter(text -> text.matches("\\d{1,9}"));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private Path file(String name) {
        return home.run(service).resolve(name);
    }
}
