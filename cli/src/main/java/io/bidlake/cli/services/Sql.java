package io.bidlake.cli.services;

import io.bidlake.cli.sql.ResultRows;
import io.bidlake.cli.terminal.Problems;
import io.bidlake.local.StackException;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Statements on one Trino connection. Values always go as parameters. */
public final class Sql implements AutoCloseable {
    private final Connection trino;

    public Sql(Deployment deployment) {
        try {
            trino = deployment.openTrino();
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** Rows as lists of plain values, with times as Trino's text. */
    public List<List<@Nullable Object>> query(String sql, @Nullable Object... parameters) {
        try (PreparedStatement statement = prepare(sql, parameters)) {
            List<List<@Nullable Object>> rows = new ArrayList<>();
            for (ResultRows result = new ResultRows(statement.executeQuery()); result.next(); ) {
                rows.add(result.values());
            }
            return rows;
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    public long number(String sql, @Nullable Object... parameters) {
        return query(sql, parameters).get(0).get(0) instanceof Number number ? number.longValue() : 0;
    }

    /** Gives the number of rows that were changed. */
    public long execute(String sql, @Nullable Object... parameters) {
        try (PreparedStatement statement = prepare(sql, parameters)) {
            if (statement.execute()) {
                // A procedure has finished only when its result has been read.
                for (ResultSet result = statement.getResultSet(); result.next(); ) {}
            }
            return Math.max(0, statement.getLargeUpdateCount());
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    private PreparedStatement prepare(String sql, @Nullable Object... parameters) throws SQLException {
        PreparedStatement statement = trino.prepareStatement(sql);
        for (int index = 0; index < parameters.length; index++) {
            Object value = parameters[index];
            statement.setObject(index + 1, value instanceof BigDecimal decimal ? decimal.toPlainString() : value);
        }
        return statement;
    }

    public static String identifier(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    /** A literal, which unlike a parameter lets Trino delete whole partitions. */
    public static String timestamp(Instant time) {
        return "TIMESTAMP '"
                + time.truncatedTo(ChronoUnit.MILLIS)
                        .toString()
                        .replace('T', ' ')
                        .replace("Z", " UTC") + "'";
    }

    public static StackException failure(SQLException e) {
        return new StackException(
                Problems.describe(e).replaceFirst("^Query failed \\(#\\w+\\)", "The query failed"), e);
    }

    @Override
    public void close() {
        try {
            trino.close();
        } catch (SQLException e) {
            throw failure(e);
        }
    }
}
