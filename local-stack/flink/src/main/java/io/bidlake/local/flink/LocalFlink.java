package io.bidlake.local.flink;

import java.io.File;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.flink.client.program.PackagedProgram;
import org.apache.flink.client.program.PackagedProgramUtils;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.util.FlinkException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A JobManager, a TaskManager and the web UI in one process. It loads the job jar as any cluster would, resumes from
 * the newest checkpoint or savepoint, and exits when the job ends.
 *
 * <p>A run in the foreground is told the folder of its state and the process that waits for it. It stops with a savepoint
 * when that process has gone or has made a file named {@code stop}, and it deletes its state once it has read to its end.
 */
public final class LocalFlink {
    private static final Logger LOG = LoggerFactory.getLogger(LocalFlink.class);
    private static final int STOPPED = 3;

    private LocalFlink() {}

    /** Takes the folder of Flink's config.yaml, the job jar, and the job's own arguments. */
    public static void main(String[] args) {
        try {
            System.exit(run(args));
        } catch (Exception e) {
            // Flink's threads would keep a half-started process alive.
            LOG.error("The job did not start", e);
            System.exit(1);
        }
    }

    private static int run(String[] args) throws Exception {
        Configuration configuration = GlobalConfiguration.loadConfiguration(args[0]);
        Optional.ofNullable(System.getenv("BIDLAKE_FOREGROUND_STATE"))
                .ifPresent(folder -> configuration.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, "file://" + folder));
        // Flink's paths are not URL-encoded.
        Path folder =
                Path.of(new org.apache.flink.core.fs.Path(configuration.get(CheckpointingOptions.CHECKPOINTS_DIRECTORY))
                        .getPath());
        RestorePoints restorePoints = new RestorePoints(folder);
        try (FileChannel lock =
                FileChannel.open(Path.of(folder + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            if (lock.tryLock() == null) {
                throw new FlinkException(new IllegalStateException("Another run of this job is using " + folder + "."));
            }
            return run(args, configuration, restorePoints);
        }
    }

    private static int run(String[] args, Configuration configuration, RestorePoints restorePoints) throws Exception {
        Optional<Path> restorePoint = restorePoints.newest();
        try (PackagedProgram program = PackagedProgram.newBuilder()
                .setConfiguration(configuration)
                .setJarFile(new File(args[1]))
                .setArguments(Arrays.copyOfRange(args, 2, args.length))
                .setSavepointRestoreSettings(restorePoint
                        .map(path -> SavepointRestoreSettings.forPath(path.toString()))
                        .orElseGet(SavepointRestoreSettings::none))
                .build()) {
            JobGraph job = PackagedProgramUtils.createJobGraph(
                    program, configuration, configuration.get(CoreOptions.DEFAULT_PARALLELISM), false);
            MiniCluster cluster = new MiniCluster(new MiniClusterConfiguration.Builder()
                    .setConfiguration(configuration)
                    .setCommonBindAddress("127.0.0.1")
                    .setNumSlotsPerTaskManager(configuration.get(TaskManagerOptions.NUM_TASK_SLOTS))
                    .build());
            cluster.start();
            LOG.info("Starting from {}", restorePoint.map(Path::toString).orElse("the beginning"));
            restorePoints.deleteAllBut(restorePoint);
            cluster.submitJob(job).get();
            CompletableFuture<JobResult> end = cluster.requestJobResult(job.getJobID());
            String owner = System.getenv("BIDLAKE_FOREGROUND_OWNER");
            boolean stopped = false;
            while (owner != null && !stopped && !endsSoon(end)) {
                stopped = isDismissed(Long.parseLong(owner)) && stop(cluster, job, configuration);
            }
            JobResult result = end.get();
            boolean isDone = owner != null && !stopped && result.isSuccess();
            if (isDone) {
                // Flink deletes the checkpoints of this run, and a next one must not find those before them.
                restorePoints.deleteAllBut(Optional.of(restorePoints.of(job.getJobID())));
            }
            result.getSerializedThrowable().ifPresent(cause -> LOG.error("The job failed", cause));
            try {
                cluster.close();
            } catch (FlinkException e) {
                // Flink reports it as a failure when nobody has fetched a savepoint's path.
                LOG.info("Flink has stopped: {}", String.valueOf(e.getCause()));
            }
            if (isDone) {
                restorePoints.deleteAllBut(Optional.empty());
            }
            return stopped ? STOPPED : result.isSuccess() ? 0 : 1;
        }
    }

    private static boolean endsSoon(CompletableFuture<JobResult> end) {
        return end.thenApply(unused -> true)
                .completeOnTimeout(false, 200, TimeUnit.MILLISECONDS)
                .join();
    }

    private static boolean isDismissed(long owner) {
        return Files.exists(Path.of("stop"))
                || ProcessHandle.current()
                        .parent()
                        .filter(parent -> parent.pid() == owner)
                        .isEmpty();
    }

    /** A savepoint commits the open transactions. Flink refuses one while the tasks are starting. */
    private static boolean stop(MiniCluster cluster, JobGraph job, Configuration configuration) {
        return cluster.stopWithSavepoint(
                        job.getJobID(),
                        configuration.get(CheckpointingOptions.CHECKPOINTS_DIRECTORY),
                        false,
                        SavepointFormatType.NATIVE)
                .handle((path, failure) -> failure == null)
                .join();
    }
}
