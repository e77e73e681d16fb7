package io.bidlake.openrtb.rows;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.schemas.AvroTypes;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Fills the columns that the row schema derives by itself. A column's {@code from} property lists raw paths, of which
 * the first with a value is taken; its {@code otherwise} property is the value when none was sent.
 */
public final class Projection {
    private record Copy(
            int column,
            FieldPath[] from,
            Schema type,
            boolean optional,
            @Nullable Object otherwise) {}

    private final RowLayout layout;
    private final List<Copy> copies = new ArrayList<>();

    public Projection(RowLayout layout, Shape shape) {
        this.layout = layout;
        for (Schema.Field column : layout.schema().getFields()) {
            FieldPath[] from = sources(column).stream()
                    .map(path ->
                            AddedColumns.isAdded(column) ? FieldPath.ofAdded(shape, path) : FieldPath.of(shape, path))
                    .toArray(FieldPath[]::new);
            Schema type = AvroTypes.present(column.schema());
            Object otherwise = column.getObjectProp("otherwise");
            if (otherwise != null && type.getType() == Schema.Type.BYTES) {
                otherwise = new BigDecimal(otherwise.toString()).setScale(AvroTypes.scale(type));
            }
            if (from.length > 0 || otherwise != null) {
                copies.add(new Copy(column.pos(), from, type, column.schema().isUnion(), otherwise));
            }
        }
    }

    /** The raw paths that a column is copied from. */
    static List<String> sources(Schema.Field column) {
        Object from = column.getObjectProp("from");
        if (from instanceof List<?> paths) {
            return paths.stream().map(String.class::cast).toList();
        }
        return from == null ? List.of() : List.of((String) from);
    }

    public Row row(Node... levels) {
        Row row = layout.newRow();
        for (Copy copy : copies) {
            row.set(copy.column(), value(copy, levels));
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
                return copy.type().getType() == Schema.Type.BOOLEAN && value instanceof Integer flag
                        ? (Object) (flag == 1)
                        : value;
            }
        }
        // A default stands for what was not sent, so it would be a guess at what could not be read.
        return unreadable && copy.optional() ? null : copy.otherwise();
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
