package io.bidlake.services.sql;

import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Statements on one Trino connection. */
public final class Sql implements AutoCloseable {
    private static final int ATTEMPTS = 3;

    private final Connection trino;
    private final String catalog;
    private boolean hasWritten;

    public Sql(Deployment deployment) {
        catalog = deployment.profile().trinoCatalog();
        try {
            trino = deployment.openTrino();
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** Rows as lists of plain values, with times as Trino's text. */
    public List<List<@Nullable Object>> query(Query query) {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        forEachRow(query, rows::add);
        return rows;
    }

    public void forEachRow(Query query, Consumer<List<@Nullable Object>> reader) {
        try (Statement statement = trino.createStatement()) {
            for (ResultRows result = new ResultRows(statement.executeQuery(query.text())); result.next(); ) {
                reader.accept(result.values());
            }
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    public long number(Query query) {
        return query(query).get(0).get(0) instanceof Number number ? number.longValue() : 0;
    }

    /** Gives the number of rows that were changed. */
    public long execute(Query query) {
        if (!hasWritten) {
            hasWritten = true;
            avoidDeltaEncoding();
        }
        try (Statement statement = trino.createStatement()) {
            if (statement.execute(query.text())) {
                // A procedure has finished only when its result has been read.
                for (ResultSet result = statement.getResultSet(); result.next(); ) {}
            }
            return Math.max(0, statement.getLargeUpdateCount());
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** Sets one of the catalog's properties for this connection. */
    public void set(String property, Object value) {
        execute(Query.of("SET SESSION :property = :value")
                .with("property", Query.name(catalog, property))
                .with("value", value));
    }

    /** PyIceberg cannot read a file of deleted rows in that encoding. An older Trino has neither it nor the setting. */
    private void avoidDeltaEncoding() {
        try {
            set("parquet_writer_delta_length_byte_array_encoding_enabled", false);
        } catch (Failure e) {
            if (!String.valueOf(e.getMessage()).contains("does not exist")) {
                throw e;
            }
        }
    }

    /** For a statement that can be repeated. Someone's compaction, or the statement of a killed command, may commit first. */
    public long executeDespiteRivals(Query query) {
        for (int attempt = 1; ; attempt++) {
            try {
                return execute(query);
            } catch (Failure e) {
                if (attempt == ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    public static Failure failure(SQLException e) {
        return new Failure(Problems.describe(e).replaceFirst("^Query failed \\(#\\w+\\)", "The query failed"), e);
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
