package io.bidlake.local.flink;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.util.FileUtils;

/**
 * The checkpoints and savepoints in one folder: {@code <job id>/chk-<n>/} and {@code savepoint-<id>/}, each complete
 * once it has its {@code _metadata} file.
 */
final class RestorePoints {
    private final Path folder;

    RestorePoints(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
    }

    Path of(JobID run) {
        return folder.resolve(run.toString());
    }

    /** Only the newest is safe to resume from: the output of every older one has been added to since. */
    Optional<Path> newest() throws IOException {
        try (Stream<Path> files = Files.find(folder, 3, (path, unused) -> path.endsWith("_metadata"))) {
            return files.max(Comparator.comparing(file -> file.toFile().lastModified()))
                    .map(Path::getParent);
        }
    }

    /** Flink does not claim what it restores from, so nothing newer refers to the files of other runs. */
    void deleteAllBut(Optional<Path> kept) throws IOException {
        try (Stream<Path> runs = Files.list(folder)) {
            for (Path run : runs.toList()) {
                if (kept.filter(path -> path.startsWith(run)).isEmpty()) {
                    FileUtils.deleteFileOrDirectory(run.toFile());
                }
            }
        }
    }
}
