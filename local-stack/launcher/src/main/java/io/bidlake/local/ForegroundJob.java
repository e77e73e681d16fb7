package io.bidlake.local;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;

/** A run of the job on a Flink of its own, in a scratch folder that goes when it is closed. */
public final class ForegroundJob implements AutoCloseable {

    private final Home scratch;
    private final Path log;
    private final Process process;

    ForegroundJob(Home scratch, Launch launch, Path log) throws IOException {
        this.scratch = scratch;
        this.log = log;
        this.process = new ServiceProcess(scratch, Service.JOB).spawn(launch, Map.of());
    }

    /** Throws, with the cause, if the job fails. */
    public void await() throws IOException {
        int exitCode = process.onExit().join().exitValue();
        Files.copy(scratch.log(Service.JOB), log, StandardCopyOption.REPLACE_EXISTING);
        if (exitCode != 0) {
            throw new StackException("The job failed; " + Logs.pointTo(log));
        }
    }

    @Override
    public synchronized void close() {
        process.destroyForcibly().onExit().join();
        try {
            Home.delete(scratch.root());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
