package io.bidlake.api.query;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.iceberg.catalog.Catalog;

/** Reads the catalog, which only spares Trino work. After a failure it is left alone for a while, and callers do without. */
public final class Lake {
    private static final Duration RETRY = Duration.ofSeconds(30);

    private final Supplier<Catalog> catalog;
    private volatile Instant failedAt = Instant.MIN;

    public Lake(Supplier<Catalog> catalog) {
        this.catalog = catalog;
    }

    public <T> Optional<T> read(Function<Catalog, T> reader) {
        if (failedAt.plus(RETRY).isAfter(Instant.now())) {
            return Optional.empty();
        }
        try {
            return Optional.of(reader.apply(catalog.get()));
        } catch (RuntimeException e) {
            failedAt = Instant.now();
            System.err.println(failedAt + " Asking only Trino, since the tables cannot be read directly: " + e);
            return Optional.empty();
        }
    }
}
