package io.bidlake.cli;

import io.bidlake.cli.terminal.Interruption;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.job.JobOptions;
import io.bidlake.job.JobSettings;
import io.bidlake.lake.AuditTrail;
import io.bidlake.local.ForegroundJob;
import io.bidlake.local.JobState;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Backend;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.OpenTransactions;
import io.bidlake.services.Problems;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
        name = "job",
        description = {
            "Runs the job in the foreground, on a Flink of its own and the local stack's Kafka. If it is interrupted, the next run of that name carries on from its state.",
            "For a batch: ./bidlake up --no-job, then ./bidlake job --bounded. For the job's own options: ./bidlake job -- --help."
        })
final class JobCommand implements Callable<Integer> {
    @CommandLine.Unmatched
    private List<String> options = new ArrayList<>();

    @Override
    public Integer call() throws IOException {
        // Parsed here too, so that a mistake shows at once and not in a log.
        Optional<JobSettings> settings = JobOptions.parse(
                Stream.concat(Stream.of("--bootstrap-servers=local", "--registry-url=local"), options.stream())
                        .toArray(String[]::new));
        if (settings.isEmpty()) {
            return 0;
        }
        LocalStack stack = LocalServices.stack();
        try (Deployment deployment = LocalServices.deployment(stack)) {
            deployment.require(Backend.KAFKA, Backend.REGISTRY);
            if (stack.pid(Service.JOB).isPresent() && wouldDouble(settings.get(), deployment.jobName())) {
                throw new Failure(
                        "The stack's job is running, and a second one would double its rows; give this one its own --name and --output-prefix.");
            }
            String name = settings.get().name();
            boolean isTheStacks = name.equals(deployment.jobName());
            if (isTheStacks
                    && !settings.get().output().topicPrefix().equals(Dataset.TOPIC_PREFIX)
                    && stack.jobState().canBeRestored()) {
                throw new Failure("The stack's job has that name and its state; give this one its own --name.");
            }
            JobState state = isTheStacks ? stack.jobState() : stack.jobState(name);
            if (state.isInUse()) {
                throw new Failure("The job " + name + " is still running, or stopping.");
            }
            boolean carriesOn = state.canBeRestored();
            if (!carriesOn
                    && settings.get().input().start() == JobSettings.Start.EARLIEST
                    && settings.get().output().topicPrefix().equals(Dataset.TOPIC_PREFIX)) {
                checkRerun(deployment);
            }
            if (carriesOn) {
                Progress.say("Carrying on from the state in " + state.folder()
                        + ". --start does not apply, and a bounded run ends where it was to end.");
            }
            try (ForegroundJob job = stack.foregroundJob(state, options);
                    Interruption interruption = new Interruption(() -> interrupt(job, state, name, deployment));
                    Progress unused = new Progress(() -> "Running the job")) {
                try {
                    job.await();
                } finally {
                    release(state, name, deployment);
                }
            }
            System.out.println("The job has finished."
                    + (carriesOn && settings.get().input().start() == JobSettings.Start.EARLIEST
                            ? " That was an earlier run, up to its own end. To repair what has come since, run this again."
                            : ""));
        }
        return 0;
    }

    /** Reconciliation can take back only the deltas that it has facts for. */
    private static void checkRerun(Deployment deployment) {
        if (deployment.supervisor().outage(Backend.CATALOG).isEmpty()
                && AuditTrail.completeSince(deployment.catalog()).isAfter(Instant.EPOCH)) {
            throw new Failure(
                    "Retention has deleted facts, and this run would double the metrics of those days for good. ./bidlake repair lands only what is missing.");
        }
    }

    private static void interrupt(ForegroundJob job, JobState state, String name, Deployment deployment) {
        Progress.say("Stopping the job with a savepoint. The same command carries on from there.");
        job.close();
        try (Deployment own = new Deployment(deployment.profile(), deployment.supervisor())) {
            release(state, name, own);
        } catch (IOException e) {
            Progress.say(Problems.describe(e));
        }
    }

    /** A savepoint leaves no transaction open. After a crash, those that a checkpoint may count on must stay. */
    private static void release(JobState state, String name, Deployment deployment) {
        try {
            OpenTransactions transactions = new OpenTransactions(deployment);
            if (state.isInUse() || transactions.of(name).isEmpty()) {
                return;
            }
            if (state.canBeRestored()) {
                Progress.say(
                        "The job has left transactions open. Run it again, or run ./bidlake unblock " + name + ".");
            } else if (state.hasBegun()) {
                transactions.abort(name);
            }
        } catch (Failure e) {
            Progress.say("Cannot end the job's transactions, so run ./bidlake unblock " + name + ". " + e.getMessage());
        }
    }

    /** A bounded run from the earliest offsets doubles rows on purpose, for reconciliation to remove. */
    private static boolean wouldDouble(JobSettings job, String runningName) {
        boolean isRepair = job.input().bounded() && job.input().start() == JobSettings.Start.EARLIEST;
        return job.name().equals(runningName) || (job.output().topicPrefix().equals(Dataset.TOPIC_PREFIX) && !isRepair);
    }
}
