package io.bidlake.api;

import io.bidlake.services.CostSecrecy;
import java.net.URI;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.iceberg.catalog.Catalog;
import org.apache.kafka.clients.producer.KafkaProducer;

/**
 * The services behind the API.
 *
 * @param producers makes a Kafka producer with the given settings
 * @param backlogAge measures how long the oldest message on its way to the metrics has waited
 * @param catalog opens the Iceberg catalog, or throws
 */
public record Backends(
        URI trinoUrl,
        Connector trino,
        Function<Map<String, String>, KafkaProducer<byte[], byte[]>> producers,
        Supplier<Duration> backlogAge,
        Supplier<Catalog> catalog,
        CostSecrecy secrecy,
        Documents documents) {
    /** Opens a connection whose catalog holds the tables, with the given settings of the driver. */
    @FunctionalInterface
    public interface Connector {
        Connection open(Map<String, String> settings) throws SQLException;
    }
}
