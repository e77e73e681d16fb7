package io.bidlake.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.bidlake.books.Statement;
import io.bidlake.books.Statements;
import io.bidlake.cli.terminal.StatementFormat;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.settings.PartyType;
import java.time.YearMonth;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "statement", description = "Prints the statements of a closed month, for one party or all.")
final class StatementCommand extends DeploymentCommand {
    @Parameters(paramLabel = "MONTH", description = "Such as 2030-01.")
    private @Nullable YearMonth month;

    @Option(names = "--advertiser", paramLabel = "ID", description = "Only this advertiser's.")
    private @Nullable String advertiser;

    @Option(names = "--publisher", paramLabel = "ID", description = "Only this publisher's.")
    private @Nullable String publisher;

    @Option(names = "--format", paramLabel = "FORMAT", description = "table, csv, json or html. Default: table.")
    private StatementFormat format = StatementFormat.TABLE;

    @Override
    int run(Deployment deployment) {
        if (advertiser != null && publisher != null) {
            throw new Failure("Give --advertiser or --publisher, not both.");
        }
        Statement.Party party = advertiser != null
                ? new Statement.Party(PartyType.ADVERTISER, advertiser)
                : publisher != null ? new Statement.Party(PartyType.PUBLISHER, publisher) : null;
        List<Statement> statements = Statements.of(deployment, requireNonNull(month), party);
        if (statements.isEmpty()) {
            System.err.println(month + " was closed with nothing to bill.");
        }
        System.out.writeBytes(format.text(statements).getBytes(UTF_8));
        System.out.flush();
        return 0;
    }
}
