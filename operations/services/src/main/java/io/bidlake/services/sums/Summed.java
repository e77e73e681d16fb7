package io.bidlake.services.sums;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Notes;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.landing.Landings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.jspecify.annotations.Nullable;

/**
 * How far the stored sums have come. It is a property of the audit trail, as JSON of these names.
 *
 * @param until they have all that reached Kafka before this instant
 * @param cursors the change feed's, by each data set's shipped table
 * @param putOff the times that changed before the cursors and are not summed yet, by the same tables
 * @param snapshots what earlier releases kept in place of the cursors: the same, with snapshot ids for sequence numbers
 */
@JsonIgnoreProperties(ignoreUnknown = true)
public record Summed(
        @Nullable String until,
        @Nullable Map<String, Map<String, Long>> cursors,
        @Nullable Map<String, Map<Long, Long>> putOff,
        @Nullable Map<String, Map<String, Long>> snapshots) {
    public static final String SUPPLY_TABLE = "db.supply_hours";
    public static final String TRAFFIC_TABLE = "db.traffic_minutes";
    public static final List<String> TABLES = List.of(SUPPLY_TABLE, TRAFFIC_TABLE);

    public static final Notes.Key<Summed> NOTE = new Notes.Key<>("bidlake.summed", Summed.class);

    /** Empty before the first time, and once one of the tables has been dropped. */
    public static Optional<Summed> read(Catalog catalog) {
        return new Notes(catalog)
                .get(NOTE)
                .filter(unused -> TABLES.stream().map(TableIdentifier::parse).allMatch(catalog::tableExists));
    }

    public Spans putOff(Dataset dataset) {
        return Spans.ofMillis(putOff == null ? null : putOff.get(dataset.table()));
    }

    /** What else the sums lack of a data set. Empty if that cannot be told, so that they may be wrong at any time. */
    public Optional<Changes> changes(Landings landings, Dataset dataset) {
        List<Table> tables = landings.loadAll(dataset);
        Map<String, Map<String, Long>> stored = cursors == null ? snapshots : cursors;
        Map<String, Long> known = stored == null ? null : stored.get(dataset.table());
        if (known == null) {
            return Optional.empty();
        }
        Map<String, Long> cursor = new HashMap<>();
        for (Table table : tables) {
            Optional.ofNullable(known.get(table.uuid().toString()))
                    .flatMap(position -> cursors != null
                            ? Optional.of(position)
                            : Optional.ofNullable(table.snapshot(position)).map(Snapshot::sequenceNumber))
                    .ifPresent(number -> cursor.put(table.uuid().toString(), number));
        }
        return Optional.of(cursor)
                .filter(found -> found.size() == known.size())
                .map(found -> new Changes(tables, TrafficCounts.timeColumn(dataset), found))
                .filter(changes -> !changes.hasLostTrack());
    }
}
