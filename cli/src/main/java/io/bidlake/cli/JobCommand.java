package io.bidlake.cli;

import io.bidlake.cli.terminal.Interruption;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.job.JobOptions;
import io.bidlake.job.JobSettings;
import io.bidlake.local.ForegroundJob;
import io.bidlake.local.LocalStack;
import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Backend;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.io.IOException;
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
            "Runs the job in the foreground, on a Flink of its own and the local stack's Kafka. Its state ends with it.",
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
            try (ForegroundJob job = stack.foregroundJob(options);
                    Interruption interruption = new Interruption(job::close);
                    Progress unused = new Progress(() -> "Running the job")) {
                job.await();
            }
        }
        System.out.println("The job has finished.");
        return 0;
    }

    /** A bounded run from the earliest offsets doubles rows on purpose: that is how lost ones are made good. */
    private static boolean wouldDouble(JobSettings job, String runningName) {
        boolean isRepair = job.input().bounded() && job.input().start() == JobSettings.Start.EARLIEST;
        return job.name().equals(runningName) || (job.output().topicPrefix().equals(Dataset.TOPIC_PREFIX) && !isRepair);
    }
}
