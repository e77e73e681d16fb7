package io.bidlake.bench.peer;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.StatementSet;
import org.apache.flink.table.api.TableEnvironment;

/** Runs a file of Flink SQL on a cluster in this process, with all its inserts as one job. */
public final class SqlScript {
    private static final Pattern SET = Pattern.compile("SET '(.+)' = '(.+)'");
    private static final Pattern VIEW = Pattern.compile("(?s)CREATE TEMPORARY VIEW (\\w+) AS(.+)");

    private SqlScript() {}

    /** Takes the folder of Flink's config.yaml, and the file. */
    public static void main(String[] args) throws Exception {
        Configuration configuration = GlobalConfiguration.loadConfiguration(args[0]);
        configuration.removeKey("state.backend.rocksdb.options-factory"); // That class is in our job's jar.
        List<String> statements = new ArrayList<>();
        for (String statement : Pattern.compile(";\\s+").split(Files.readString(Path.of(args[1])), 0)) {
            Matcher set = SET.matcher(statement);
            if (set.find()) {
                configuration.setString(set.group(1), set.group(2));
            } else {
                statements.add(statement);
            }
        }
        TableEnvironment tables = TableEnvironment.create(EnvironmentSettings.newInstance()
                .withConfiguration(configuration)
                .build());
        StatementSet inserts = tables.createStatementSet();
        for (String statement : statements) {
            Matcher view = VIEW.matcher(statement);
            if (statement.contains("INSERT INTO")) {
                inserts.addInsertSql(statement);
            } else if (view.find()) {
                // Made by SQL, a view would be planned anew for each insert, and its joins would run as often.
                tables.createTemporaryView(view.group(1), tables.sqlQuery(view.group(2)));
            } else {
                tables.executeSql(statement);
            }
        }
        inserts.execute().await();
    }
}
