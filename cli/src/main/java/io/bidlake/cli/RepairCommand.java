package io.bidlake.cli;

import io.bidlake.books.BooksCheck;
import io.bidlake.cli.terminal.AuditReport;
import io.bidlake.cli.terminal.Interruption;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.repair.Repair;
import io.bidlake.lake.repair.Rerun;
import io.bidlake.lake.verify.Verification;
import io.bidlake.local.ForegroundJob;
import io.bidlake.local.Home;
import io.bidlake.local.JobState;
import io.bidlake.local.LocalStack;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "repair",
        description =
                "Lands what verify finds missing, and again what an edit of a connector has changed; then reconciles, settles and verifies. It doubles nothing, and leaves expired days alone. Safe to interrupt and to repeat.")
final class RepairCommand extends DeploymentCommand {
    @Mixin
    private AcceptOption accept = new AcceptOption();

    @Option(
            names = "--keep-edited",
            description = "Take the rows that an edit may have changed, and that cannot land again, as they are.")
    private boolean keepsEdited;

    @Option(names = "--rerun", description = "With a profile: the run of the job that repair asked for has ended.")
    private boolean hasRerun;

    @Override
    int run(Deployment deployment) {
        Rerun rerun = new Rerun(deployment);
        return AuditReport.print(Progress.of(status -> {
            new Repair(deployment, accept.ofCorrections(), keepsEdited, () -> runJob(rerun), status, Progress::report)
                    .run();
            rerun.deleteTopics();
            return new Verification(deployment, CatchUp.PATIENCE, status).of(TimeRange.ALL, BooksCheck::of);
        }));
    }

    private void runJob(Rerun rerun) {
        if (hasRerun) {
            return;
        }
        if (profileOption().isPresent()) {
            rerun.createTopics();
            throw new Failure(
                    "Some rows never reached Kafka. Run the job once more on your cluster, without a savepoint, with its usual options and "
                            + String.join(" ", Rerun.OPTIONS) + ". When it has ended, run ./bidlake repair --rerun.");
        }
        LocalStack stack = LocalServices.stack();
        JobState state = stack.jobState(Rerun.NAME);
        if (!Polling.until(() -> !state.isInUse(), Duration.ofMinutes(2))) {
            throw new Failure("The job " + Rerun.NAME + " of an earlier repair is still running.");
        }
        rerun.createTopics();
        List<String> options = Stream.of(stack.jobOptions(), Rerun.OPTIONS, List.of("--transaction-timeout", "15m"))
                .flatMap(List::stream)
                .toList();
        try {
            Home.delete(state.folder());
            try (ForegroundJob job = stack.foregroundJob(state, options);
                    Interruption unused = new Interruption(job::close)) {
                job.await();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
