package io.bidlake.local;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The files that the user edits and the local job watches, in {@code config/} or in {@code BIDLAKE_CONFIG}. */
public enum JobFile {
    RULES("--rules", "content-rules.json"),
    RATES("--rates", "rates.csv", "example-rates.csv"),
    BUDGETS("--budgets", "budgets.csv", "example-budgets.csv");

    private final String flag;
    private final List<String> names;

    JobFile(String flag, String... names) {
        this.flag = flag;
        this.names = List.of(names);
    }

    /** For each kind, the first of its names that exists. */
    static Map<JobFile, Path> find(Installation installation, Map<String, String> environment) {
        Path folder = Path.of(environment.getOrDefault(
                        "BIDLAKE_CONFIG", installation.root().resolve("config").toString()))
                .toAbsolutePath();
        Map<JobFile, Path> files = new EnumMap<>(JobFile.class);
        for (JobFile kind : values()) {
            kind.names.stream()
                    .map(folder::resolve)
                    .filter(Files::exists)
                    .findFirst()
                    .ifPresent(file -> files.put(kind, file));
        }
        return files;
    }

    String flag() {
        return flag;
    }
}
