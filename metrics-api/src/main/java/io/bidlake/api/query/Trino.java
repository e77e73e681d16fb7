package io.bidlake.api.query;

import io.bidlake.api.Backends;
import io.bidlake.api.Refusal;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Runs queries, a few at a time, and gives up soon on a Trino that is away. */
public final class Trino {
    public static final Duration LONGEST_QUERY = Duration.ofSeconds(30);

    private static final int TABLE_NOT_FOUND = 46;
    private static final int AT_ONCE = 4;
    private static final int MAX_WAITING = 64;
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);
    private static final Duration LONGEST_IN_BACKGROUND = Duration.ofMinutes(10);
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(5);

    /** Reads the row at which a result stands. */
    @FunctionalInterface
    public interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    private final Backends backends;
    private final Semaphore turns = new Semaphore(AT_ONCE, true);

    public Trino(Backends backends) {
        this.backends = backends;
    }

    public <T> List<T> query(Select select, RowReader<T> reader) {
        return query(select, reader, false, LONGEST_QUERY);
    }

    /** For work in the background, which would only be started again if it were cut short. */
    public <T> List<T> queryAtLength(Select select, RowReader<T> reader) {
        return query(select, reader, false, LONGEST_IN_BACKGROUND);
    }

    /** For a table that only comes to be with its first use. Until then it has no rows. */
    public <T> List<T> queryIfPresent(Select select, RowReader<T> reader) {
        return query(select, reader, true, LONGEST_QUERY);
    }

    private <T> List<T> query(Select select, RowReader<T> reader, boolean mayBeAbsent, Duration limit) {
        awaitTurn();
        try {
            checkListening();
            return run(select, reader, limit);
        } catch (SQLException | IOException | RuntimeException e) {
            if (mayBeAbsent && e instanceof SQLException failure && failure.getErrorCode() == TABLE_NOT_FOUND) {
                return List.of();
            }
            throw Refusal.unavailable("Trino", e);
        } finally {
            turns.release();
        }
    }

    /** It waits for no turn, since a Trino that is busy still answers. */
    public boolean answers() {
        try {
            checkListening();
            return run(new Select().add("SELECT true"), row -> row.getBoolean(1), LONGEST_QUERY)
                    .get(0);
        } catch (SQLException | IOException | RuntimeException e) {
            return false;
        }
    }

    private void awaitTurn() {
        try {
            if (turns.getQueueLength() < MAX_WAITING
                    && turns.tryAcquire(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new Refusal(429, "Too many queries are running; try again shortly");
    }

    /** The driver would try a closed port again and again. */
    private void checkListening() throws IOException {
        URI url = backends.trinoUrl();
        try (Socket socket = new Socket()) {
            socket.connect(
                    new InetSocketAddress(
                            url.getHost(),
                            url.getPort() > 0 ? url.getPort() : url.toURL().getDefaultPort()),
                    (int) LONGEST_SILENCE.toMillis());
        }
    }

    private <T> List<T> run(Select select, RowReader<T> reader, Duration limit) throws SQLException {
        try (Connection connection = backends.trino()
                        .open(Map.of("timeout", LONGEST_SILENCE.toSeconds() + "s", "source", "bidlake-api"));
                PreparedStatement statement = connection.prepareStatement(select.text())) {
            // The driver asks again after a silence, by default for two minutes.
            connection.setNetworkTimeout(
                    Runnable::run, (int) LONGEST_SILENCE.multipliedBy(2).toMillis());
            statement.setQueryTimeout((int) limit.toSeconds());
            for (int index = 0; index < select.parameters().size(); index++) {
                statement.setString(index + 1, select.parameters().get(index));
            }
            List<T> rows = new ArrayList<>();
            try (ResultSet result = statement.executeQuery()) {
                while (result.next()) {
                    rows.add(reader.read(result));
                }
            }
            return rows;
        }
    }
}
