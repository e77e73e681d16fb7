package io.bidlake.openrtb.rows;

import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.RegistryException;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.wire.WireFormat;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;

/** The layouts that one task uses, each registered or fetched once. Not thread-safe. */
public final class RowLayouts {
    public static final int DEFAULT_MAX_ADDED_COLUMNS = 100;

    private static final int ATTEMPTS = 5;

    /** A layout, and the paths of the fields for which it had no room. */
    public record Extended(RowLayout layout, List<String> dropped) {}

    private final SchemaRegistry registry;
    private final String topicPrefix;
    private final int maxAddedColumns;
    private final Map<Dataset, RowLayout> shipped = new EnumMap<>(Dataset.class);
    private final Map<Integer, RowLayout> byId = new HashMap<>();

    public RowLayouts(SchemaRegistry registry, String topicPrefix, int maxAddedColumns) {
        this.registry = registry;
        this.maxAddedColumns = maxAddedColumns;
        this.topicPrefix = topicPrefix;
    }

    /** The layout with just the columns of this release. */
    public RowLayout shipped(Dataset dataset) {
        return shipped.computeIfAbsent(dataset, unused -> register(dataset, dataset.schema()));
    }

    /** The layout with a writer's own fields and tags, which becomes a version of the data set's subject. */
    public Extended extended(Dataset dataset, List<AddedField> fields, Map<String, String> tags) {
        for (int attempt = 1; ; attempt++) {
            AddedColumns columns =
                    new AddedColumns(dataset.schema(), registry.versions(subject(dataset)), maxAddedColumns);
            try {
                return new Extended(register(dataset, columns.schemaFor(fields, tags)), columns.dropped());
            } catch (RegistryException e) {
                // Another task may just have given one of the names to a field of another type.
                if (e.kind() != RegistryException.Kind.INCOMPATIBLE || attempt == ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    public Row decode(EncodedRow row) {
        return byId.computeIfAbsent(
                        WireFormat.schemaId(row.framed()), id -> new RowLayout(row.dataset(), id, registry.schema(id)))
                .decode(row.framed());
    }

    private RowLayout register(Dataset dataset, Schema schema) {
        return new RowLayout(dataset, registry.register(subject(dataset), schema), schema);
    }

    private String subject(Dataset dataset) {
        return dataset.topic(topicPrefix) + "-value";
    }
}
