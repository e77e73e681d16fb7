package io.bidlake.local;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** The folder of one job's checkpoints and savepoints. Its Flink holds a lock beside it for as long as it runs. */
public record JobState(Path folder) {
    public synchronized boolean isInUse() {
        if (!Files.exists(beside("lock"))) {
            return false;
        }
        try (FileChannel lock = FileChannel.open(beside("lock"), StandardOpenOption.WRITE)) {
            return lock.tryLock() == null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public boolean canBeRestored() {
        return holds(3, "_metadata");
    }

    /** Whether a run has been started here, so that the job's name is not just that of one on another Flink. */
    public boolean hasBegun() {
        return holds(2, "shared");
    }

    private boolean holds(int depth, String name) {
        if (!Files.isDirectory(folder)) {
            return false;
        }
        try (Stream<Path> files = Files.find(folder, depth, (path, unused) -> path.endsWith(name))) {
            return files.findAny().isPresent();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Those of the run in the foreground that can restore this state. */
    public List<String> options() throws IOException {
        return Files.readAllLines(beside("options"));
    }

    void keep(List<String> options) throws IOException {
        Files.createDirectories(folder);
        // A bounded run can take over an unbounded one's state, but not the other way round.
        if (!canBeRestored() || options.contains("--bounded")) {
            Files.write(beside("options"), Options.withAbsolutePaths(options));
        }
    }

    private Path beside(String ending) {
        return Path.of(folder + "." + ending);
    }
}
