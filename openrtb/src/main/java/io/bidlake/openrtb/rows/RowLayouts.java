package io.bidlake.openrtb.rows;

import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.RegistryException;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import io.bidlake.schemas.wire.WireFormat;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.apache.avro.Schema;

/** The layouts that one task uses, each registered or fetched once. Not thread-safe. */
public final class RowLayouts {
    public static final int DEFAULT_MAX_ADDED_COLUMNS = 100;

    private static final int ATTEMPTS = 5;

    /** A layout, and the paths of the fields for which it had no room. */
    public record Extended(RowLayout layout, List<String> dropped) {
        /** The layout, once those paths are added to the others. */
        public RowLayout noting(Set<String> others) {
            others.addAll(dropped);
            return layout;
        }
    }

    private final SchemaRegistry registry;
    private final String topicPrefix;
    private final int maxAddedColumns;
    private final Map<Dataset, RowLayout> shipped = new EnumMap<>(Dataset.class);
    private final Map<Integer, Function<byte[], Row>> decoders = new HashMap<>();

    public RowLayouts(SchemaRegistry registry, String topicPrefix, int maxAddedColumns) {
        this.registry = registry;
        this.maxAddedColumns = maxAddedColumns;
        this.topicPrefix = topicPrefix;
    }

    /** The layout with just the columns of this release. */
    public RowLayout shipped(Dataset dataset) {
        return shipped.computeIfAbsent(dataset, this::registerShipped);
    }

    private RowLayout registerShipped(Dataset dataset) {
        try {
            return register(dataset, dataset.schema());
        } catch (RegistryException e) {
            if (e.kind() != RegistryException.Kind.INCOMPATIBLE) {
                throw e;
            }
            // A writer may have added a column of another type under a name that is now ours. A version may drop it,
            // and the next may add it.
            register(dataset, addedColumns(dataset).withoutTakenNames());
            return register(dataset, dataset.schema());
        }
    }

    /** Takes a field's path as written and as we know it, and says if it has a column from before we knew it. */
    public BiPredicate<String, String> wasAdded(Dataset dataset) {
        return addedColumns(dataset)::wasAdded;
    }

    private AddedColumns addedColumns(Dataset dataset) {
        return new AddedColumns(dataset.schema(), registry.versions(subject(dataset)), maxAddedColumns);
    }

    /** The layout with a writer's own fields and tags, which becomes a version of the data set's subject. */
    public Extended extended(Dataset dataset, List<AddedField> fields, Map<String, String> tags) {
        shipped(dataset); // It clears the way for the columns of this release.
        for (int attempt = 1; ; attempt++) {
            AddedColumns columns = addedColumns(dataset);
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

    /** The row has all columns of this release, whichever one encoded it. */
    public Row decode(EncodedRow row) {
        return decoders.computeIfAbsent(WireFormat.schemaId(row.framed()), id -> decoder(row.dataset(), id))
                .apply(row.framed());
    }

    private Function<byte[], Row> decoder(Dataset dataset, int schemaId) {
        RowLayout written = new RowLayout(dataset, schemaId, registry.schema(schemaId));
        boolean isCurrent = dataset.schema().getFields().stream()
                .allMatch(column -> written.position(Column.named(column.name())) >= 0);
        return isCurrent ? written::decode : new Widening(dataset, written, this)::decode;
    }

    private RowLayout register(Dataset dataset, Schema schema) {
        return new RowLayout(dataset, registry.register(subject(dataset), schema), schema);
    }

    private String subject(Dataset dataset) {
        return dataset.topic(topicPrefix) + "-value";
    }
}
