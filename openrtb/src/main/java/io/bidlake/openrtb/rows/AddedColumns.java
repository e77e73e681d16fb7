package io.bidlake.openrtb.rows;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.schemas.AvroTypes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;

/**
 * Gives a writer's new fields their columns. The subject's earlier versions are the memory of which path has which
 * column, so all tasks, and all later runs, agree on it.
 */
final class AddedColumns {
    /** Marks an added column, and holds its type without any tag. */
    private static final String ADDED = "added";

    private final Schema shipped;
    private final int maxAdded;
    /** All columns that were ever added, by name. */
    private final Map<String, Schema.Field> earlier = new LinkedHashMap<>();

    private final Map<String, String> earlierTags = new HashMap<>();
    private final List<String> dropped = new ArrayList<>();

    AddedColumns(Schema shipped, List<Schema> versions, int maxAdded) {
        this.shipped = shipped;
        this.maxAdded = maxAdded;
        for (Schema version : versions) {
            for (Schema.Field column : version.getFields()) {
                if (isAdded(column)) {
                    earlier.putIfAbsent(column.name(), column);
                }
                if (column.getProp("pii") != null) {
                    earlierTags.put(column.name(), column.getProp("pii"));
                }
            }
        }
    }

    static boolean isAdded(Schema.Field column) {
        return column.getObjectProp(ADDED) != null;
    }

    /** Paths that got no column, because the table has as many added ones as it may. */
    List<String> dropped() {
        return dropped;
    }

    /** The shipped columns with the writer's tags on those that are text, then one for each of the fields. */
    Schema schemaFor(List<AddedField> fields, Map<String, String> tags) {
        List<Schema.Field> columns = new ArrayList<>();
        for (Schema.Field column : shipped.getFields()) {
            Schema.Field copy = new Schema.Field(column, column.schema());
            if (column.getProp("pii") == null && isText(AvroTypes.present(column.schema()))) {
                Projection.sources(column).stream()
                        .map(tags::get)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .ifPresent(tag -> copy.addProp("pii", tag));
            }
            columns.add(copy);
        }
        for (AddedField field : fields) {
            Optional<String> name = nameOf(field);
            name.ifPresentOrElse(chosen -> columns.add(column(chosen, field)), () -> dropped.add(field.path()));
        }
        return Schema.createRecord(shipped.getName(), shipped.getDoc(), shipped.getNamespace(), false, columns);
    }

    private Optional<String> nameOf(AddedField field) {
        String stem = field.path().replace('.', '_').toLowerCase(Locale.ROOT);
        for (int number = 1; ; number++) {
            String name = number == 1 ? stem : stem + "_" + number;
            Schema.Field taken = earlier.get(name);
            if (taken != null
                    && shipped.getField(name) == null
                    && field.path().equals(taken.getProp("from"))
                    && isSameType(taken, field)) {
                return Optional.of(name);
            }
            if (taken == null && shipped.getField(name) == null) {
                if (earlier.size() >= maxAdded) {
                    return Optional.empty();
                }
                earlier.put(name, column(name, field));
                return Optional.of(name);
            }
        }
    }

    /** A table has no column that changes its kind, and masking makes text of any kind. */
    private static boolean isSameType(Schema.Field column, AddedField field) {
        return field.type().toString().equals(column.getProp(ADDED))
                && (isText(field.type()) || Objects.equals(column.getProp("pii"), field.pii()));
    }

    private static boolean isText(Schema type) {
        return switch (type.getType()) {
            case ARRAY -> isText(AvroTypes.present(type.getElementType()));
            case MAP -> isText(AvroTypes.present(type.getValueType()));
            default -> type.getType() == Schema.Type.STRING;
        };
    }

    private Schema.Field column(String name, AddedField field) {
        // Once personal, always personal, whatever a later version of the schema says.
        String pii = field.pii() != null ? field.pii() : earlierTags.get(name);
        Schema type = new Schema.Parser().parse(field.type().toString());
        Schema.Field column = new Schema.Field(
                name,
                AvroTypes.optional(type),
                requireNonNullElse(field.doc(), "Carried from " + field.path() + "."),
                JsonProperties.NULL_VALUE);
        column.addProp("from", field.path());
        column.addProp(ADDED, field.type().toString());
        if (pii != null) {
            column.addProp("pii", pii);
            // Confluent's converter passes on only this property.
            type.addProp("connect.parameters", Map.of("pii", pii));
        }
        return column;
    }
}
