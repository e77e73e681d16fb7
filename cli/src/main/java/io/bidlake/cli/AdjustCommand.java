package io.bidlake.cli;

import static java.util.Objects.requireNonNull;

import io.bidlake.books.ManualLines;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.settings.Party;
import java.math.BigDecimal;
import java.time.Clock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "adjust",
        description = "Adds a credit or a fee by hand to the next month to close, lists those lines, or withdraws one.")
final class AdjustCommand extends DeploymentCommand {
    @Mixin
    private PartyOptions whose = new PartyOptions();

    @Option(
            names = "--amount",
            paramLabel = "AMOUNT",
            description =
                    "How much more the advertiser owes, or the publisher is owed, before tax. A credit is negative: -25.")
    private @Nullable String amount;

    @Option(names = "--currency", paramLabel = "CODE", description = "Default: the party's.")
    private @Nullable String currency;

    @Option(names = "--note", paramLabel = "TEXT", description = "What it is for. The party reads it.")
    private String note = "";

    @Option(names = "--list", description = "Show the lines, of one party or all.")
    private boolean list;

    @Option(names = "--withdraw", paramLabel = "NUMBER", description = "Take back a line whose month is not closed.")
    private @Nullable Long withdrawn;

    @Override
    int run(Deployment deployment) {
        Party party = whose.party();
        if (Stream.of(amount != null, list, withdrawn != null)
                        .filter(given -> given)
                        .count()
                != 1) {
            throw new Failure("Give one of --amount, --list and --withdraw.");
        } else if (amount != null && (party == null || !amount.matches("[+-]?\\d{1,20}(\\.\\d{1,20})?"))) {
            throw new Failure("Give --advertiser or --publisher, and an --amount such as -25 or 1250.50.");
        } else if (list) {
            TextTable table = new TextTable("line", "month", "party", "amount", "currency", "note");
            ManualLines.list(deployment).forEach((line, month) -> {
                if (party == null || party.equals(line.party())) {
                    table.add(
                            line.number(), month, line.party().toString(), line.amount(), line.currency(), line.note());
                }
            });
            System.out.println(table);
            return 0;
        }
        TextTable.print(Progress.of(status -> {
            try (LockedLake lake = new LockedLake(deployment, Clock.systemUTC(), status)) {
                return withdrawn != null
                        ? new ManualLines(lake).withdraw(withdrawn)
                        : new ManualLines(lake).add(requireNonNull(party), new BigDecimal(amount), currency, note);
            }
        }));
        return 0;
    }
}
