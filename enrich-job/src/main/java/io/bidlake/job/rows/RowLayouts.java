package io.bidlake.job.rows;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.wire.WireFormat;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.apache.avro.Schema;

/** The layouts that one task uses, each registered or fetched once. Not thread-safe. */
public final class RowLayouts {
    private final SchemaRegistry registry;
    private final String topicPrefix;
    private final Map<Dataset, RowLayout> shipped = new EnumMap<>(Dataset.class);
    private final Map<Integer, RowLayout> byId = new HashMap<>();

    public RowLayouts(SchemaRegistry registry, String topicPrefix) {
        this.registry = registry;
        this.topicPrefix = topicPrefix;
    }

    /** The layout with just the columns of this release. */
    public RowLayout shipped(Dataset dataset) {
        return shipped.computeIfAbsent(dataset, unused -> register(dataset, dataset.schema()));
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
