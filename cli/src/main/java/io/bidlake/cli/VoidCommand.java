package io.bidlake.cli;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.lake.settle.Voids;
import io.bidlake.rules.Parties;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "void",
        description = "Takes events off the bill, with a note, and settles. Their rows stay, marked VOIDED.")
final class VoidCommand extends DeploymentCommand {
    @Parameters(index = "0", paramLabel = "TOPIC", description = "impressions, clicks, conversions or tracking-events.")
    private String topic = "";

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "ID", description = "The events' own ids.")
    private List<String> ids = new ArrayList<>();

    @Option(names = "--note", required = true, paramLabel = "TEXT", description = "Why. It is kept in db.voids.")
    private String note = "";

    @Option(names = "--advertiser", paramLabel = "ID", description = "Whose, where several advertisers use an id.")
    private @Nullable String advertiser;

    @Option(names = "--publisher", paramLabel = "ID", description = "The same for publishers.")
    private @Nullable String publisher;

    @Option(names = "--exchange", paramLabel = "NAME", description = "The same for exchanges.")
    private @Nullable String exchange;

    @Option(names = "--all", description = "Take every event that has one of the ids.")
    private boolean all;

    @Option(names = "--undo", description = "Put them back on the bill.")
    private boolean undo;

    @Mixin
    private AcceptOption accept = new AcceptOption();

    @Override
    int run(Deployment deployment) {
        FactTable table = FactTable.NOTICES.stream()
                .filter(fact -> fact.topic().topic().equals(topic))
                .findFirst()
                .orElseThrow(
                        () -> new Failure("The topic must be impressions, clicks, conversions or tracking-events."));
        if (note.isBlank()) {
            throw new Failure("The --note must say why.");
        }
        SettleCommand.withSums(
                deployment,
                lake -> new Settlement(lake)
                        .decide(
                                new Voids(table, ids, new Parties(exchange, advertiser, publisher), all, note, undo)
                                        ::record,
                                accept.ofCorrections()));
        return 0;
    }
}
