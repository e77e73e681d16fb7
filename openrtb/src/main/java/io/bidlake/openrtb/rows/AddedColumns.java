package io.bidlake.openrtb.rows;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.rows.Column;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Gives a writer's new fields, and the user's, their columns. The subject's earlier versions are the memory of which path has which
 * column, so all tasks, and all later runs, agree on it.
 */
final class AddedColumns {

    /** Marks an added column that {@code columns.json} gave, and holds its name there. */
    static final String DECLARED = "declared";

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
                if (Column.isAdded(column)) {
                    earlier.putIfAbsent(column.name(), column);
                }
                if (column.getProp("pii") != null) {
                    earlierTags.put(column.name(), column.getProp("pii"));
                }
            }
        }
    }

    /** Paths that got no column, because the table has as many added ones as it may. */
    List<String> dropped() {
        return dropped;
    }

    /** The fields that gave a row schema its added columns. */
    static List<AddedField> fieldsOf(Schema rows) {
        return rows.getFields().stream()
                .filter(Column::isAdded)
                .map(column -> new AddedField(
                        column.getProp("from"),
                        0,
                        new Schema.Parser().parse(column.getProp(Column.ADDED)),
                        column.getProp("pii"),
                        column.doc(),
                        column.getProp(DECLARED)))
                .toList();
    }

    /**
     * Whether a field that our raw schema knows was given a column before it did, which must go on filling. Not if one
     * of our own columns has had that field, under that name, all along.
     */
    boolean wasAdded(String writtenPath, String ourPath) {
        return earlier.values().stream()
                        .anyMatch(column -> column.getProp(DECLARED) == null
                                && (column.getProp("from") + ".").startsWith(writtenPath + "."))
                && (!writtenPath.equals(ourPath)
                        || shipped.getFields().stream()
                                .noneMatch(column -> Projection.sources(column).contains(ourPath)
                                        && !earlier.containsKey(column.name())));
    }

    /** The shipped columns with the writer's tags on those that are text, then one for each of the fields. */
    Schema schemaFor(List<AddedField> fields, Map<String, String> tags) {
        List<AddedField> carried = new ArrayList<>();
        Set<String> withheld = new HashSet<>();
        Map<String, String> redirected = new HashMap<>();
        for (AddedField field : fields) {
            if (field.declaredName() != null
                    && shipped.getField(field.declaredName()) != null
                    && field.pii() == null
                    && field.type().getType() == Schema.Type.STRING) {
                redirected.put(field.declaredName(), field.path());
                continue;
            }
            Schema.Field heir = field.declaredName() == null ? heirOf(field) : null;
            String pii = field.pii() != null ? field.pii() : tagUnderLostName(field);
            if (heir != null && pii != null) {
                // Our column passes to children, whose schemas would not know that it is personal.
                withheld.add(heir.name());
            }
            if (heir == null || pii != null || field.type().getType() != Schema.Type.STRING) {
                carried.add(field.tagged(pii));
            }
        }
        List<Schema.Field> columns = new ArrayList<>();
        shipped.getFields()
                .forEach(column -> columns.add(
                        withheld.contains(column.name())
                                ? unfilled(column)
                                : redirected.containsKey(column.name())
                                        ? filledFrom(redirected.get(column.name()), column)
                                        : tagged(column, tags)));
        Map<String, String> paths = new HashMap<>();
        for (AddedField field : carried) {
            Optional<String> name = nameOf(field, paths);
            if (name.isEmpty()) {
                dropped.add(field.path());
            } else if (paths.putIfAbsent(name.get(), field.path()) == null) {
                columns.add(column(name.get(), field));
            }
        }
        return Schema.createRecord(shipped.getName(), shipped.getDoc(), shipped.getNamespace(), false, columns);
    }

    /** The column of ours that has taken over the name of the field's, and is filled from the same field. */
    private Schema.@Nullable Field heirOf(AddedField field) {
        Schema.Field column = shipped.getField(field.path().toLowerCase(Locale.ROOT));
        return column != null
                        && earlier.containsKey(column.name())
                        && Projection.sources(column).contains(column.name())
                ? column
                : null;
    }

    /** A field stays personal when it has to leave its column's name to one of ours. */
    private @Nullable String tagUnderLostName(AddedField field) {
        return earlier.values().stream()
                .filter(column ->
                        shipped.getField(column.name()) != null && field.path().equals(column.getProp("from")))
                .findFirst()
                .map(column -> earlierTags.get(column.name()))
                .orElse(null);
    }

    private static Schema.Field unfilled(Schema.Field column) {
        return new Schema.Field(column.name(), column.schema(), column.doc(), column.defaultVal());
    }

    /** The user says where one of our columns is in the message. */
    private static Schema.Field filledFrom(String path, Schema.Field column) {
        Schema.Field copy = unfilled(column);
        copy.addProp("from", path);
        copy.addProp(DECLARED, column.name());
        return copy;
    }

    private static Schema.Field tagged(Schema.Field column, Map<String, String> tags) {
        Schema.Field copy = new Schema.Field(column, column.schema());
        if (column.getProp("pii") == null && isText(AvroTypes.present(column.schema()))) {
            Projection.sources(column).stream()
                    .map(tags::get)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .ifPresent(tag -> copy.addProp("pii", tag));
        }
        return copy;
    }

    /** The shipped schema without the columns whose names had been given to added ones. */
    Schema withoutTakenNames() {
        return Schema.createRecord(
                shipped.getName(),
                shipped.getDoc(),
                shipped.getNamespace(),
                false,
                shipped.getFields().stream()
                        .filter(column -> !earlier.containsKey(column.name()))
                        .map(column -> new Schema.Field(column, column.schema()))
                        .toList());
    }

    /** The paths are those of the columns chosen so far, by name. A declared column may change its path, and keep its name. */
    private Optional<String> nameOf(AddedField field, Map<String, String> paths) {
        String stem = requireNonNullElse(
                field.declaredName(),
                field.path().toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{Nd}]|^(?=\\d)", "_"));
        for (int number = 1; ; number++) {
            String name = number == 1 ? stem : stem + "_" + number;
            Schema.Field taken = earlier.get(name);
            if (taken != null
                    && shipped.getField(name) == null
                    && paths.getOrDefault(name, field.path()).equals(field.path())
                    && (field.path().equals(taken.getProp("from"))
                            || (field.declaredName() != null
                                    && field.declaredName().equals(taken.getProp(DECLARED))))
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
        return field.type().toString().equals(column.getProp(Column.ADDED))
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
        column.addProp(Column.ADDED, field.type().toString());
        if (field.declaredName() != null) {
            column.addProp(DECLARED, field.declaredName());
        }
        if (pii != null) {
            column.addProp("pii", pii);
            // Confluent's converter passes on only this property.
            type.addProp("connect.parameters", Map.of("pii", pii));
        }
        return column;
    }
}
