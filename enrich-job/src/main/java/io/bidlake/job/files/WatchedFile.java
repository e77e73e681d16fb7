package io.bidlake.job.files;

import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file that the user edits while the job runs, on any file system that Flink reads. A fault in it fails the job's
 * start; after that, the last good content stays in force, and each check tries again. Not thread-safe.
 */
public final class WatchedFile<T> implements Supplier<T> {
    private static final Logger LOG = LoggerFactory.getLogger(WatchedFile.class);
    private static final long CHECK_PERIOD_MILLIS = 1_000;
    private static final String UNREADABLE = "unreadable";

    private final Path path;
    private final Function<String, T> parser;
    private T content;
    private String version;
    private String loggedFault = "";
    private long checkedAt;

    private WatchedFile(Path path, Function<String, T> parser, String version, T content) {
        this.path = path;
        this.parser = parser;
        this.version = version;
        this.content = content;
    }

    /** The fallback is for when no file was given. */
    public static <T> Supplier<T> of(@Nullable String location, Function<String, T> parser, T fallback) {
        if (location == null) {
            return () -> fallback;
        }
        Path path = new Path(location);
        return new WatchedFile<>(path, parser, version(path), read(path, parser));
    }

    /** The fallback also holds until the file is made, in a folder that exists. */
    public static <T> Supplier<T> onceThere(@Nullable String location, Function<String, T> parser, T fallback) {
        if (location == null || !isYetToCome(new Path(location))) {
            return of(location, parser, fallback);
        }
        LOG.info("There is no {} yet", location);
        return new WatchedFile<>(new Path(location), parser, UNREADABLE, fallback);
    }

    private static boolean isYetToCome(Path path) {
        try {
            FileSystem files = path.getFileSystem();
            return !files.exists(path) && files.exists(path.makeQualified(files).getParent());
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public T get() {
        long now = System.currentTimeMillis();
        if (now - checkedAt >= CHECK_PERIOD_MILLIS) {
            checkedAt = now;
            refresh();
        }
        return content;
    }

    private void refresh() {
        String current = version(path);
        if (!current.equals(version)) {
            try {
                content = read(path, parser);
                version = current;
                loggedFault = "";
                LOG.info("Read {} again", path);
            } catch (IllegalArgumentException e) {
                String fault = current + " " + e.getMessage();
                if (!fault.equals(loggedFault)) {
                    loggedFault = fault;
                    LOG.error("{}; its earlier content stays in force", e.getMessage());
                }
            }
        }
    }

    private static String version(Path path) {
        try {
            FileStatus status = path.getFileSystem().getFileStatus(path);
            return status.getModificationTime() + "/" + status.getLen();
        } catch (IOException e) {
            return UNREADABLE;
        }
    }

    private static <T> T read(Path path, Function<String, T> parser) {
        try {
            return parser.apply(TextFiles.read(path.getFileSystem().open(path), "it"));
        } catch (IOException | IllegalArgumentException e) {
            throw new IllegalArgumentException("Cannot use " + path + ": " + e.getMessage(), e);
        }
    }
}
