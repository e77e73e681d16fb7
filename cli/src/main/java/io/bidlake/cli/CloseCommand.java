package io.bidlake.cli;

import static java.util.Objects.requireNonNull;

import io.bidlake.books.Closing;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.StatementFormat;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.services.Deployment;
import java.time.YearMonth;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "close",
        description =
                "Settles and verifies, then writes what each advertiser owes and each publisher is owed for a month to db.statement_lines, for good, and issues the invoices. Later changes become adjustments in the next month. Safe to repeat.")
final class CloseCommand extends DeploymentCommand {
    @Parameters(paramLabel = "MONTH", description = "Such as 2030-01, in the books' time zone.")
    private @Nullable YearMonth month;

    @Mixin
    private AcceptOption accept = new AcceptOption();

    @Option(
            names = "--first",
            description = "If no month is closed yet: start the books with this one, and never bill what is older.")
    private boolean first;

    @Option(
            names = "--dry-run",
            description = "Settle and verify, and show the draft and what stands against it. Closes nothing.")
    private boolean dryRun;

    @Override
    int run(Deployment deployment) {
        Closing.Outcome outcome = Progress.of(
                status -> new Closing(requireNonNull(month), accept.accepted(), first, dryRun).run(deployment, status));
        System.out.print(StatementFormat.TABLE.text(outcome.draft()));
        outcome.report().stream()
                .map(TextTable::printable)
                .forEach((outcome.isRefused() ? System.err : System.out)::println);
        return outcome.isRefused() ? 1 : 0;
    }
}
