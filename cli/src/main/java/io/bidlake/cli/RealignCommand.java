package io.bidlake.cli;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Rewinds;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "realign",
        description =
                "Lets the job go on after a raw topic was recreated or lost its tail. Without --yes it only counts.")
final class RealignCommand extends DeploymentCommand {
    @Option(
            names = "--yes",
            description = "Copy the new messages past the job's offset, and delete all records below it.")
    private boolean yes;

    @Option(
            names = "--after",
            paramLabel = "TIME",
            description = "Messages with a later Kafka time are new. Default: that of the last which the job read.")
    private @Nullable Instant after;

    @Option(
            names = "--keep-records",
            description = "Delete nothing, for the topic's other readers. verify then objects until retention has.")
    private boolean keepRecords;

    @Option(names = "--name", paramLabel = "JOB", description = "The job that has stopped. Default: the deployment's.")
    private @Nullable String name;

    @Override
    int run(Deployment deployment) {
        if (yes) {
            Rewinds.fenceEarlierRuns(deployment);
        }
        Rewinds rewinds = new Rewinds(deployment, requireNonNullElse(name, deployment.jobName()));
        List<String> plan = rewinds.plan(after);
        if (plan.isEmpty()) {
            List<String> problems = rewinds.problems();
            if (!problems.isEmpty()) {
                throw new Failure(String.join("\n", problems));
            }
            System.out.println("Nothing to realign.");
            return 0;
        }
        plan.forEach(System.out::println);
        if (yes) {
            rewinds.realign(after, keepRecords);
        }
        System.out.println(
                yes
                        ? "Realigned. Start the job again."
                        : "Nothing was changed. --yes copies the new messages past that offset"
                                + (keepRecords ? "." : ", and deletes all records below it."));
        return 0;
    }
}
