package io.bidlake.local;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files that the user edits and the local job watches, in {@code config/} or in {@code BIDLAKE_CONFIG}. */
enum JobFile {
    RULES("--rules", "content-rules.json", "content-rules.json"),
    RATES("--rates", "rates.csv", null),
    BUDGETS("--budgets", "budgets.csv", "example-budgets.csv"),
    BILLING("--billing", "billing.json", "example-billing.json"),
    COLUMNS("--columns", "columns.json", null),
    MAPPINGS("--mappings", "mappings.json", null),
    PRIVACY("--privacy", "privacy.json", null);

    private final String flag;
    private final String ownName;
    private final @Nullable String exampleName;

    JobFile(String flag, String ownName, @Nullable String exampleName) {
        this.flag = flag;
        this.ownName = ownName;
        this.exampleName = exampleName;
    }

    /** For each kind, the user's own file, else the example. The job waits for a file that has no stand-in. */
    static Map<JobFile, Path> find(Path folder) {
        Map<JobFile, Path> files = new EnumMap<>(JobFile.class);
        for (JobFile kind : values()) {
            if (kind.exampleName == null && Files.isDirectory(folder)) {
                files.put(kind, folder.resolve(kind.ownName));
            }
            Stream.of(kind.ownName, kind.exampleName)
                    .filter(Objects::nonNull)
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
