package io.bidlake.lake.erase;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.settle.PersonalColumns;
import io.bidlake.services.sql.Query;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.iceberg.Table;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/**
 * A table that a connector fills with personal data.
 *
 * @param paths of the personal fields, in lower case and through arrays
 */
record PersonalTable(String name, Table table, Set<String> paths) {
    private static final Query NO_TEXTS = Query.of("CAST(ARRAY[] AS array(varchar))");

    boolean hasTexts() {
        return !texts(table.schema().asStruct(), null, "").isEmpty();
    }

    /** The query, with this table's name, its personal texts as an array, and the digests of their pseudonyms. */
    Query fill(Query query) {
        Query texts = concatenated(texts(table.schema().asStruct(), null, ""));
        return query.with("table", Query.table(name))
                .with("texts", texts)
                .with("digests", Query.file("erase/digests").with("texts", texts));
    }

    /** The map gives the time of each digest's erasure. */
    Query isErased(Query erased) {
        boolean hasTime = table.schema().findField("event_timestamp") != null
                && table.schema().findType("event_timestamp").typeId() == Type.TypeID.TIMESTAMP;
        return fill(Query.file("erase/is-erased"))
                .with("erased", erased)
                .with("time", hasTime ? Query.name("event_timestamp") : Instant.EPOCH);
    }

    List<Query> clearing() {
        Map<String, Query> values = new LinkedHashMap<>();
        PersonalColumns.urls(table).forEach(url -> values.put(url, PersonalColumns.bare(Query.name(url))));
        table.schema().columns().stream()
                .filter(column -> concerns(below("", column)))
                .forEach(column -> values.put(
                        column.name(), cleared(column.type(), Query.name(column.name()), below("", column))));
        return values.entrySet().stream()
                .map(value -> Query.of(":column = :value")
                        .with("column", Query.name(value.getKey()))
                        .with("value", value.getValue()))
                .toList();
    }

    /** What stands beside a personal field in a record, such as an order's total, stays. */
    private Query cleared(Type type, Query value, String path) {
        if (!concerns(path)) {
            return value;
        } else if (isPersonal(path) || type.isPrimitiveType() || type.isMapType()) {
            return Query.of("NULL");
        } else if (type.isListType()) {
            return each(value, path, item -> cleared(type.asListType().elementType(), item, path));
        }
        return Query.of("if(:value IS NOT NULL, ROW(:fields))")
                .with("value", value)
                .with(
                        "fields",
                        type.asStructType().fields().stream()
                                .map(field -> cleared(field.type(), field(value, field), below(path, field)))
                                .toList());
    }

    /** Arrays of the personal texts in a value, which is the row itself if it is null. */
    private List<Query> texts(Type type, @Nullable Query value, String path) {
        if (type.isStructType()) {
            return type.asStructType().fields().stream()
                    .filter(field -> concerns(below(path, field)))
                    .flatMap(field -> texts(field.type(), field(value, field), below(path, field)).stream())
                    .toList();
        } else if (type.isMapType()) {
            return List.of(
                    textsOfItems(
                            type.asMapType().keyType(),
                            Query.of("map_keys(:map)").with("map", value),
                            path),
                    textsOfItems(
                            type.asMapType().valueType(),
                            Query.of("map_values(:map)").with("map", value),
                            path));
        } else if (type.isListType()) {
            return List.of(textsOfItems(type.asListType().elementType(), requireNonNull(value), path));
        }
        return type.typeId() == Type.TypeID.STRING
                ? List.of(Query.of("ARRAY[:text]").with("text", value))
                : List.of();
    }

    private Query textsOfItems(Type itemType, Query items, String path) {
        return Query.of("coalesce(flatten(:texts), :none)")
                .with("texts", each(items, path, item -> concatenated(texts(itemType, item, path))))
                .with("none", NO_TEXTS);
    }

    private static Query concatenated(List<Query> arrays) {
        return arrays.isEmpty() ? NO_TEXTS : Query.joined("||", arrays);
    }

    private static Query each(Query items, String path, UnaryOperator<Query> mapper) {
        Query item = Query.name("item of " + path);
        return Query.of("transform(:items, :item -> :mapped)")
                .with("items", items)
                .with("item", item)
                .with("mapped", mapper.apply(item));
    }

    private static Query field(@Nullable Query record, NestedField field) {
        return record == null
                ? Query.name(field.name())
                : Query.of(":record.:field").with("record", record).with("field", Query.name(field.name()));
    }

    private static String below(String path, NestedField field) {
        return (path.isEmpty() ? "" : path + ".") + field.name().toLowerCase(Locale.ROOT);
    }

    private boolean isPersonal(String path) {
        return paths.stream().anyMatch(personal -> (path + ".").startsWith(personal + "."));
    }

    private boolean concerns(String path) {
        return isPersonal(path) || paths.stream().anyMatch(personal -> personal.startsWith(path + "."));
    }
}
