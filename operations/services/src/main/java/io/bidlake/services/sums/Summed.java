package io.bidlake.services.sums;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import io.bidlake.services.Notes;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.jspecify.annotations.Nullable;

/**
 * How far the stored sums have come. It is a property of the audit trail, as JSON of these names.
 *
 * @param until they have all that reached Kafka before this instant
 * @param snapshots the last that they have of each table: by its data set's shipped table, and then by its own uuid
 */
@JsonIgnoreProperties(ignoreUnknown = true)
public record Summed(@Nullable String until, Map<String, Map<String, Long>> snapshots) {
    public static final String SUPPLY_TABLE = "db.supply_hours";
    public static final String TRAFFIC_TABLE = "db.traffic_minutes";
    public static final List<String> TABLES = List.of(SUPPLY_TABLE, TRAFFIC_TABLE);

    private static final String PROPERTY = "bidlake.summed";

    /** Empty before the first time, and once one of the tables has been dropped. */
    public static Optional<Summed> read(Catalog catalog) {
        return new Notes(catalog)
                .get(PROPERTY, Summed.class)
                .filter(unused -> TABLES.stream().map(TableIdentifier::parse).allMatch(catalog::tableExists));
    }

    public void write(Catalog catalog) {
        new Notes(catalog).set(Map.of(PROPERTY, this));
    }
}
