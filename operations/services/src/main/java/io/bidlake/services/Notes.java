package io.bidlake.services;

import static org.apache.iceberg.types.Types.NestedField.optional;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.bidlake.settings.PlainJson;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.UpdateProperties;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.exceptions.AlreadyExistsException;
import org.apache.iceberg.types.Types;

/** The store of state: small typed records, kept as JSON in properties of the audit trail, where any machine reads them without a scan. */
public final class Notes {
    public static final String TABLE = "db.audit_trail";
    private static final TableIdentifier NAME = TableIdentifier.parse(TABLE);
    private static final Schema TRAIL = new Schema(
            optional(1, "logged_at", Types.TimestampType.withZone()),
            optional(2, "action", Types.StringType.get()),
            optional(3, "table_name", Types.StringType.get()),
            optional(4, "source_topic", Types.StringType.get()),
            optional(5, "source_partition", Types.IntegerType.get()),
            optional(6, "source_offset", Types.LongType.get()),
            optional(7, "period_start", Types.TimestampType.withZone()),
            optional(8, "detail", Types.StringType.get()));

    /** A note's name and type. Users' tables store the name, and the names in the type's JSON. */
    public record Key<T>(String property, Class<T> type) {}

    private final Catalog catalog;
    private final Map<String, String> properties = new HashMap<>();

    /** Reads them all, once. */
    public Notes(Catalog catalog) {
        this.catalog = catalog;
        if (catalog.tableExists(NAME)) {
            properties.putAll(catalog.loadTable(NAME).properties());
        }
    }

    /** Creates it if need be. It is partitioned, so that the few entries that every round needs are read without the many of settlement. */
    public static Table auditTrail(Catalog catalog) {
        try {
            Table table = catalog.tableExists(NAME)
                    ? catalog.loadTable(NAME)
                    : catalog.createTable(
                            NAME,
                            TRAIL,
                            PartitionSpec.builderFor(TRAIL).identity("action").build());
            if (table.spec().isUnpartitioned()) {
                table.updateSpec().addField("action").commit();
            }
            return table;
        } catch (AlreadyExistsException e) {
            return catalog.loadTable(NAME);
        }
    }

    public <T> Optional<T> get(Key<T> key) {
        String json = properties.get(key.property());
        try {
            return json == null ? Optional.empty() : Optional.ofNullable(PlainJson.MAPPER.readValue(json, key.type()));
        } catch (JsonProcessingException e) {
            throw new Failure(
                    "The property " + key.property() + " of " + TABLE + " is not one of bidlake's; remove it.", e);
        }
    }

    public <T> void set(Key<T> key, T note) {
        setAll(Map.of(key, note));
    }

    /** In one commit. */
    public <T> void setAll(Map<Key<T>, T> notes) {
        if (!notes.isEmpty()) {
            UpdateProperties update = auditTrail(catalog).updateProperties();
            notes.forEach((key, note) -> {
                properties.put(key.property(), PlainJson.write(note));
                update.set(key.property(), properties.get(key.property()));
            });
            update.commit();
        }
    }
}
