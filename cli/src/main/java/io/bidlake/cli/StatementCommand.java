package io.bidlake.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.bidlake.books.Statement;
import io.bidlake.books.Statements;
import io.bidlake.cli.terminal.StatementFormat;
import io.bidlake.services.Deployment;
import java.time.YearMonth;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "statement",
        description = "Prints a month's statements, for one party or all. Until it is closed, they are drafts.")
final class StatementCommand extends DeploymentCommand {
    @Parameters(paramLabel = "MONTH", description = "Such as 2030-01.")
    private @Nullable YearMonth month;

    @Mixin
    private PartyOptions whose = new PartyOptions();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table, csv, json or html. Default: table.")
    private StatementFormat format = StatementFormat.TABLE;

    @Override
    int run(Deployment deployment) {
        List<Statement> statements = Statements.of(deployment, requireNonNull(month), whose.party());
        if (statements.isEmpty()) {
            System.err.println(month + " has nothing to bill.");
        }
        System.out.writeBytes(format.text(statements).getBytes(UTF_8));
        System.out.flush();
        return 0;
    }
}
