package io.bidlake.cli;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.local.ForegroundJob;
import io.bidlake.local.JobState;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.OpenTransactions;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "unblock",
        description = "Ends the Kafka transactions that a dead job has left open, which hide all later rows.")
final class UnblockCommand extends DeploymentCommand {
    @Parameters(paramLabel = "NAME", description = "The job, or another writer's transactional id, as status names it.")
    private String name = "";

    @Option(
            names = "--force",
            description =
                    "Abort them even if a checkpoint may count on them. A job that is restored from it then lacks those rows.")
    private boolean force;

    @Override
    int run(Deployment deployment) throws IOException {
        OpenTransactions transactions = new OpenTransactions(deployment);
        LocalStack stack = profileOption().isEmpty() ? LocalServices.stack() : null;
        boolean isTheStacks = name.equals(deployment.jobName());
        JobState state = stack == null ? null : isTheStacks ? stack.jobState() : stack.jobState(name);
        if ((state != null && state.isInUse())
                || (stack == null
                        ? isOnItsCluster(deployment)
                        : isTheStacks && stack.pid(Service.JOB).isPresent())) {
            throw new Failure(
                    "The job " + name + " is running, and ends its transactions itself. If it hangs, stop it first.");
        }
        List<OpenTransactions.Open> open = transactions.of(name);
        if (open.isEmpty()) {
            System.out.println(name + " has no open transaction.");
            return 0;
        }
        if (stack == null || state == null || !(state.hasBegun() || state.canBeRestored())) {
            checkStranger(open);
        } else if (state.canBeRestored() && !force) {
            if (isTheStacks) {
                throw new Failure("The job " + name + " has a checkpoint that may count on these transactions. "
                        + "./bidlake up, or the ./bidlake job that was interrupted, ends them without loss.");
            }
            restoreAndStop(stack, state);
            if (!transactions.of(name).isEmpty()) {
                throw new Failure("The job " + name + " could not be restored to end its transactions; see "
                        + stack.home().log(Service.JOB).resolveSibling("foreground-job.log")
                        + ". --force aborts them.");
            }
            System.out.println(
                    "Ended the transactions of " + name + " without loss. Its next run carries on from there.");
            return 0;
        }
        System.out.println("Aborted " + transactions.abort(name) + " transactions of " + name + ".");
        return 0;
    }

    /** Only Flink knows which of them its checkpoint counts on: it commits those, and aborts the others. */
    private static void restoreAndStop(LocalStack stack, JobState state) throws IOException {
        try (Progress unused = new Progress(() -> "Restoring the job, to stop it in order")) {
            ForegroundJob job = stack.foregroundJob(state, state.options());
            job.close();
        }
    }

    private boolean isOnItsCluster(Deployment deployment) {
        try {
            return deployment
                    .flink()
                    .flatMap(flink -> flink.job(name))
                    .filter(job -> !List.of("FINISHED", "FAILED", "CANCELED").contains(job.state()))
                    .isPresent();
        } catch (Failure e) {
            // The cluster may have died with the job. The age of the transactions still tells a live one.
            return false;
        }
    }

    /** Of a writer that this machine did not run, neither the process nor the checkpoints can be seen. */
    private void checkStranger(List<OpenTransactions.Open> open) {
        if (!open.stream().allMatch(OpenTransactions.Open::isStuck)) {
            throw new Failure(name + " has begun a transaction in the last " + OpenTransactions.STUCK.toSeconds()
                    + " s, so it may be running. Stop it, and try again after that long.");
        }
        if (!force) {
            throw new Failure(
                    "A checkpoint of " + name + " may count on these transactions, and restoring it ends them "
                            + "without loss. If it will never be restored, as a repair need not be, add --force.");
        }
    }
}
