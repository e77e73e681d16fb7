package io.bidlake.local;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A run of the job on a Flink of its own, in a scratch folder that goes when it is closed. Its state is kept apart. */
public final class ForegroundJob implements AutoCloseable {
    private static final Duration STOP_PATIENCE = Duration.ofMinutes(2);
    private static final int STOPPED = 3;

    private final Home scratch;
    private final Path log;
    private final Process process;

    ForegroundJob(Home scratch, JobState state, Launch launch, List<String> options, Path log) throws IOException {
        this.scratch = scratch;
        this.log = log;
        state.keep(options);
        this.process = new ServiceProcess(scratch, Service.JOB)
                .spawn(
                        launch,
                        Map.of(
                                "BIDLAKE_FOREGROUND_STATE",
                                state.folder().toString(),
                                "BIDLAKE_FOREGROUND_OWNER",
                                Long.toString(ProcessHandle.current().pid())));
    }

    /** Throws, with the cause, unless the job reads to its end. */
    public void await() {
        int exitCode = process.onExit().join().exitValue();
        close();
        if (exitCode != 0) {
            throw new StackException(
                    exitCode == STOPPED ? "The job has stopped." : "The job failed; " + Logs.pointTo(log));
        }
    }

    /** Stops the job with a savepoint, or kills it if that takes too long. */
    @Override
    public synchronized void close() {
        if (!Files.exists(scratch.root())) {
            return;
        }
        try {
            Files.writeString(scratch.run(Service.JOB).resolve("stop"), "");
            Waiting.until(() -> !process.isAlive(), STOP_PATIENCE);
            process.destroyForcibly().onExit().join();
            Files.copy(scratch.log(Service.JOB), log, StandardCopyOption.REPLACE_EXISTING);
            Home.delete(scratch.root());
        } catch (IOException e) {
            process.destroyForcibly();
            throw new UncheckedIOException(e);
        }
    }
}
