package io.bidlake.cli;

import static java.util.Objects.requireNonNull;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.ResultFormat;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "sql", description = "Runs one statement in Trino, where the catalog is iceberg and the schema is db.")
final class SqlCommand extends DeploymentCommand {
    @Parameters(paramLabel = "QUERY", arity = "0..1", description = "The statement, or - for standard input.")
    private @Nullable String query;

    @Option(
            names = {"-f", "--file"},
            paramLabel = "FILE",
            description = "Take the statement from this file.")
    private @Nullable Path file;

    @Option(names = "--format", description = "table (the default), csv or json.")
    private ResultFormat format = ResultFormat.TABLE;

    @Override
    int run(Deployment deployment) throws IOException, SQLException {
        if ((query == null) == (file == null)) {
            throw new Failure("Give either a QUERY or --file.");
        }
        String statement = file != null
                ? TextFiles.read(file)
                : "-".equals(query) ? TextFiles.read(System.in, "standard input") : requireNonNull(query);
        run(deployment, statement, format);
        return 0;
    }

    static void run(Deployment deployment, String sql, ResultFormat format) throws IOException, SQLException {
        try (Connection trino = deployment.openTrino();
                Statement statement = trino.createStatement()) {
            boolean hasRows;
            try (Progress unused = new Progress(() -> "Running the query")) {
                hasRows = statement.execute(sql.strip().replaceFirst(";$", ""));
            }
            if (hasRows) {
                format.print(statement.getResultSet(), System.out);
            } else {
                System.out.println("Done: " + Math.max(0, statement.getLargeUpdateCount()) + " rows changed.");
            }
        } catch (SQLException e) {
            throw Sql.failure(e);
        }
    }
}
