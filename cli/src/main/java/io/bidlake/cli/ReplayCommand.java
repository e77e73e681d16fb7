package io.bidlake.cli;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.intake.replay.Reject;
import io.bidlake.intake.replay.RejectFile;
import io.bidlake.intake.replay.Replay;
import io.bidlake.schemas.RejectReason;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "replay",
        description =
                "Sends rejected messages again, as they are or corrected. Each is sent at most once, however often this runs.")
final class ReplayCommand extends DeploymentCommand {
    @Option(
            names = "--reason",
            split = ",",
            paramLabel = "REASON",
            description = "Of ${COMPLETION-CANDIDATES}. Default: all but DUPLICATE.")
    private List<RejectReason> reasons = new ArrayList<>();

    @Option(names = "--topic", split = ",", paramLabel = "TOPIC", description = "Raw topics. Default: all.")
    private List<String> topics = new ArrayList<>();

    @Option(
            names = "--since",
            paramLabel = "TIME",
            description = "Received at or after: an instant, a date, or an age such as 2h.")
    private @Nullable Instant since;

    @Option(names = "--until", paramLabel = "TIME", description = "Received before.")
    private @Nullable Instant until;

    @Option(
            names = "--export",
            paramLabel = "FILE",
            description = "Write them to a new file of JSON Lines instead, unmasked, for correcting.")
    private @Nullable Path export;

    @Option(names = "--from", paramLabel = "FILE", description = "Send the corrected messages of an exported file.")
    private @Nullable Path corrected;

    @Option(names = "--dry-run", description = "Say what would be sent.")
    private boolean dryRun;

    @Override
    int run(Deployment deployment) throws IOException {
        if (corrected != null
                && (export != null || since != null || until != null || !reasons.isEmpty() || !topics.isEmpty())) {
            throw new Failure("--from sends the whole file, so it takes no selection and no --export.");
        }
        Reject.Selection selection = new Reject.Selection(
                reasons, topics.stream().map(SendCommand::rawTopic).toList(), since, until);
        if (export != null) {
            System.out.println("Wrote " + RejectFile.export(deployment, selection, export) + " rejects to " + export
                    + ". Correct them, then run ./bidlake replay --from " + export);
            return 0;
        }
        if (reasons.contains(RejectReason.DUPLICATE)) {
            throw new Failure(
                    "A duplicate that is sent again as it is could count twice; --export it, and give it an id of its own.");
        }
        List<String> badLines = new ArrayList<>();
        try (Replay replay = new Replay(deployment, dryRun, TextTable::print)) {
            try (Progress unused = new Progress(replay::progress)) {
                if (corrected == null) {
                    selection.forEach(deployment.catalog(), replay::offer);
                } else {
                    RejectFile.read(corrected, replay::offer, badLines::add);
                }
                replay.commit();
            }
            badLines.forEach(System.out::println);
            System.out.println(replay.summary());
        }
        return badLines.isEmpty() ? 0 : 1;
    }
}
