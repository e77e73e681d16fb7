package io.bidlake.cli;

import io.bidlake.cli.terminal.TextTable;
import io.bidlake.lake.TimeRange;
import io.bidlake.lake.maintain.Undo;
import io.bidlake.services.Deployment;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "undo",
        description =
                "Takes back a settlement or a reconciliation, from the audit trail. Without one it lists the newest of the last week.")
final class UndoCommand extends DeploymentCommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "CHANGE",
            description = "Its time, as the command that made it printed it.")
    private @Nullable Instant change;

    @Override
    int run(Deployment deployment) {
        Instant time = change;
        if (time != null) {
            SettleCommand.withSums(deployment, lake -> new Undo(lake).run(time));
            return 0;
        }
        try (Sql sql = new Sql(deployment)) {
            TextTable table = new TextTable("change", "kind", "entries", "undone");
            Undo.changes(sql, TimeRange.from(Instant.now().minus(Duration.ofDays(7))))
                    .forEach(each ->
                            table.add(each.time(), each.kind(), each.entries(), each.isUndone() ? "yes" : "no"));
            System.out.println(table);
        }
        return 0;
    }
}
