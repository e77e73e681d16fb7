package io.bidlake.services.sql;

import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.Problems;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Statements on one Trino connection. */
public final class Sql implements AutoCloseable {
    private static final int ATTEMPTS = 5;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(250);

    /** Iceberg's ways of saying that a rival committed first, and that this commit has certainly not happened. */
    private static final Pattern CONFLICT =
            Pattern.compile("org\\.apache\\.iceberg\\.exceptions\\.(CommitFailed|Validation|AlreadyExists)Exception");

    private final Connection trino;
    private final String catalog;
    private final Runnable beforeWrite;
    private boolean hasWritten;

    public Sql(Deployment deployment) {
        this(deployment, () -> {});
    }

    /** The check runs before each attempt to write, and stops it by throwing. */
    public Sql(Deployment deployment, Runnable beforeWrite) {
        this.beforeWrite = beforeWrite;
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
        read(query, (columns, values) -> reader.accept(values));
    }

    /** Each row's values by the names of their columns, without the null ones. */
    public void forEachNamedRow(Query query, Consumer<Map<String, Object>> reader) {
        read(query, (columns, values) -> {
            Map<String, Object> row = new HashMap<>();
            for (int index = 0; index < values.size(); index++) {
                Object value = values.get(index);
                if (value != null) {
                    row.put(columns.get(index), value);
                }
            }
            reader.accept(row);
        });
    }

    private void read(Query query, BiConsumer<List<String>, List<@Nullable Object>> reader) {
        try (Statement statement = trino.createStatement()) {
            for (ResultRows result = new ResultRows(statement.executeQuery(query.text())); result.next(); ) {
                reader.accept(result.columns(), result.values());
            }
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** A value that a query has written with {@code to_iso8601}. */
    public static Instant time(@Nullable Object value) {
        return Instant.parse(String.valueOf(value));
    }

    public long number(Query query) {
        return query(query).get(0).get(0) instanceof Number number ? number.longValue() : 0;
    }

    /** Gives the number of rows that were changed. A statement that loses its commit to a rival is run again. */
    public long execute(Query query) {
        if (!hasWritten) {
            hasWritten = true;
            avoidDeltaEncoding();
        }
        for (int attempt = 1; ; attempt++) {
            beforeWrite.run();
            try {
                return run(query);
            } catch (Failure e) {
                if (attempt == ATTEMPTS || !isCommitConflict(e)) {
                    throw e;
                }
                Polling.pause(FIRST_PAUSE.multipliedBy(1L << (attempt - 1)));
            }
        }
    }

    /** Trino's driver repeats the server's chain of exceptions, each with the name of its class in its text. */
    static boolean isCommitConflict(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause -> CONFLICT.matcher(cause.toString()).lookingAt());
    }

    private long run(Query query) {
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
        run(Query.of("SET SESSION :property = :value")
                .with("property", Query.name(catalog, property))
                .with("value", value));
    }

    /** PyIceberg cannot read a file of deleted rows in that encoding. The setting is the newest thing that we ask of Trino. */
    public void avoidDeltaEncoding() {
        try {
            set("parquet_writer_delta_length_byte_array_encoding_enabled", false);
        } catch (Failure e) {
            throw String.valueOf(e.getMessage()).matches("(?s).*ession property.*does not exist.*")
                    ? new Failure("This Trino is too old; bidlake needs version 482 or later.", e)
                    : e;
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
