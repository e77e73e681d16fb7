package io.bidlake.openrtb.rows;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.LoosePath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Fills the columns that the row schema derives by itself. A column's {@code from} property lists raw paths, of which
 * the first with a value is taken; {@code elsewhere} lists places of other specifications to try next, and {@code otherwise}
 * is the value when none was sent.
 */
public final class Projection {
    private record Copy(
            int column,
            FieldPath[] from,
            LoosePath[] loose,
            Schema type,
            boolean optional,
            @Nullable Object otherwise) {}

    private final RowLayout layout;
    private final List<Copy> copies = new ArrayList<>();

    public Projection(RowLayout layout, Shape shape) {
        this.layout = layout;
        for (Schema.Field column : layout.schema().getFields()) {
            boolean isDeclared = column.getProp(AddedColumns.DECLARED) != null;
            FieldPath[] from = sources(column).stream()
                    .filter(path -> !isDeclared)
                    .map(path -> Column.isAdded(column) ? FieldPath.ofAdded(shape, path) : FieldPath.of(shape, path))
                    .toArray(FieldPath[]::new);
            Schema type = AvroTypes.present(column.schema());
            Object otherwise = column.getObjectProp("otherwise");
            if (otherwise != null && type.getType() == Schema.Type.BYTES) {
                otherwise = new BigDecimal(otherwise.toString()).setScale(AvroTypes.scale(type));
            }
            LoosePath[] loose = isDeclared
                    ? new LoosePath[] {new LoosePath(shape, column.getProp("from"), DeclaredColumns.reading(type))}
                    : elsewhere(column, shape);
            if (from.length > 0 || loose.length > 0 || otherwise != null) {
                copies.add(new Copy(
                        column.pos(), from, loose, type, column.schema().isUnion(), otherwise));
            }
        }
    }

    /** Read as the column's first field would be. */
    static LoosePath[] elsewhere(Schema.Field column, Shape shape) {
        return paths(column, "elsewhere").stream()
                .map(path -> new LoosePath(
                        shape,
                        path,
                        new LoosePath(shape, sources(column).get(0), Reading.TEXT)
                                .field()
                                .reading()))
                .toArray(LoosePath[]::new);
    }

    /** The raw paths that a column is copied from. */
    static List<String> sources(Schema.Field column) {
        return paths(column, "from");
    }

    private static List<String> paths(Schema.Field column, String property) {
        Object paths = column.getObjectProp(property);
        if (paths instanceof List<?> several) {
            return several.stream().map(String.class::cast).toList();
        }
        return paths == null ? List.of() : List.of((String) paths);
    }

    public Row row(Node... levels) {
        Row row = layout.newRow();
        for (Copy copy : copies) {
            row.set(copy.column(), value(copy, levels));
        }
        return row;
    }

    /** Without the columns that need an imp or a bid. */
    public Row topLevel(Node message) {
        Row row = layout.newRow();
        for (Copy copy : copies) {
            if (Arrays.stream(copy.from()).allMatch(path -> path.level() == 0)
                    && Arrays.stream(copy.loose()).allMatch(path -> path.level() == 0)) {
                row.set(copy.column(), value(copy, new Node[] {message}));
            }
        }
        return row;
    }

    private static @Nullable Object value(Copy copy, Node[] levels) {
        boolean unreadable = false;
        for (FieldPath path : copy.from()) {
            Object value =
                    copy.type().getType() == Schema.Type.ARRAY ? items(path, copy.type(), levels) : path.first(levels);
            if (value == Node.UNREADABLE) {
                unreadable = true;
            } else if (value != null) {
                return typed(value, copy.type());
            }
        }
        for (int index = 0; index < copy.loose().length && !unreadable; index++) {
            LoosePath path = copy.loose()[index];
            List<Object> found = path.read(levels);
            if (found.isEmpty()) {
                continue;
            }
            if (copy.from().length > 0) {
                path.warn(Repair.OTHER_PLACE, levels);
            }
            Object value = loose(found, copy.type());
            if (value != null) {
                return value;
            }
            unreadable = true;
        }
        // A default stands for what was not sent, so it would be a guess at what could not be read.
        return unreadable && copy.optional() ? null : copy.otherwise();
    }

    private static @Nullable Object loose(List<Object> found, Schema type) {
        if (type.getType() != Schema.Type.ARRAY) {
            return found.get(0) == Node.UNREADABLE ? null : typed(found.get(0), type);
        }
        Schema item = AvroTypes.present(type.getElementType());
        return found.stream()
                .filter(value -> value != Node.UNREADABLE)
                .map(value -> typed(value, item))
                .toList();
    }

    private static Object typed(Object value, Schema type) {
        return type.getType() == Schema.Type.BOOLEAN && value instanceof Integer flag ? (Object) (flag == 1) : value;
    }

    private static @Nullable Object items(FieldPath path, Schema array, Node[] levels) {
        List<@Nullable Object> items = path.all(levels);
        if (items.isEmpty()) {
            return null;
        }
        items.replaceAll(item -> item == Node.UNREADABLE ? null : item);
        if (!array.getElementType().isUnion()) {
            items.removeIf(Objects::isNull);
        }
        return items.isEmpty() ? null : items;
    }
}
