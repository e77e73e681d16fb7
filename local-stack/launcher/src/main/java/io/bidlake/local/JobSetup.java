package io.bidlake.local;

import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What the local job is told. Settlement must go by the same, also from a shell that has other variables. */
record JobSetup(Installation installation, Map<String, String> environment) {
    private static final String FOLDER = "BIDLAKE_CONFIG";
    private static final String KEPT = "setup";

    /** The options that a profile has too, each as {@code job.} and its name. */
    private static final List<String> SHARED = List.of(
            "--name",
            "--join-wait",
            "--attribution-window",
            "--rules",
            "--rates",
            "--budgets",
            "--billing",
            "--columns",
            "--mappings",
            "--privacy");

    Path folder() {
        return Path.of(environment.getOrDefault(
                        FOLDER, installation.root().resolve("config").toString()))
                .toAbsolutePath();
    }

    /** The folder, then the options. */
    private List<String> lines() {
        return Stream.concat(
                        Stream.of(folder().toString()),
                        Options.withAbsolutePaths(Options.in(environment, "BIDLAKE_JOB_OPTIONS")).stream())
                .toList();
    }

    void keepIn(Path run) throws IOException {
        Files.write(Files.createDirectories(run).resolve(KEPT), lines());
    }

    private List<String> lines(Optional<Path> running) {
        return running.map(run -> run.resolve(KEPT))
                .filter(Files::exists)
                .map(kept -> TextFiles.read(kept).lines().toList())
                .orElseGet(this::lines);
    }

    private Path folder(List<String> lines) {
        return environment.containsKey(FOLDER) ? folder() : Path.of(lines.get(0));
    }

    /** Of the job that runs in that folder, or else of one that would be started now. */
    List<String> options(Optional<Path> running) {
        List<String> lines = lines(running);
        List<String> options = new ArrayList<>(List.of("--attribution-window", "24h"));
        JobFile.find(folder(lines)).forEach((kind, file) -> {
            if (Files.exists(file)) {
                options.addAll(List.of(kind.flag(), file.toString()));
            }
        });
        options.addAll(lines.subList(1, lines.size()));
        return options;
    }

    /** The same, as keys of a profile. */
    Map<String, String> settings(Optional<Path> running) {
        List<String> options = options(running);
        Map<String, String> settings = new HashMap<>();
        Path folder = folder(lines(running));
        if (Files.isDirectory(folder)) {
            // These may be absent.
            settings.put(
                    "monitor.notifications",
                    folder.resolve("notifications.json").toString());
            settings.put("monitor.reports", folder.resolve("reports.json").toString());
            settings.put("collector.exchanges", folder.resolve("exchanges.json").toString());
        }
        for (String name : List.of("terms", "parties")) {
            Optional.of(folder.resolve(name + ".csv"))
                    .filter(Files::exists)
                    .ifPresent(file -> settings.put("books." + name, file.toString()));
        }
        for (int index = 1; index < options.size(); index++) {
            if (SHARED.contains(options.get(index - 1))) {
                settings.put(options.get(index - 1).replace("--", "job."), options.get(index));
            }
        }
        return settings;
    }
}
