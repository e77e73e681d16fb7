package io.bidlake.schemas.rows;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Dataset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values of one row, by column. Times are epoch milliseconds and money is BigDecimal. */
public final class Row {
    private final RowLayout layout;
    private final @Nullable Object[] values;

    Row(RowLayout layout, @Nullable Object[] values) {
        this.layout = layout;
        this.values = values;
    }

    public Row copy() {
        return new Row(layout, Arrays.copyOf(values, values.length));
    }

    public Dataset dataset() {
        return layout.dataset();
    }

    /** The value; null also if the data set has no such column of its own. */
    public @Nullable Object get(Column column) {
        int position = layout.position(column);
        return position < 0 ? null : values[position];
    }

    public @Nullable String text(Column column) {
        return (String) get(column);
    }

    /** Whether a flag is true, and not false or null. */
    public boolean is(Column flag) {
        return Boolean.TRUE.equals(get(flag));
    }

    public boolean has(Column column) {
        return layout.position(column) >= 0;
    }

    /** Whether the column, shipped or added, holds one instant. */
    public boolean isTime(String column) {
        return AvroTypes.logicalName(
                        AvroTypes.present(layout.schema().getField(column).schema()))
                .startsWith("timestamp");
    }

    public long eventTime() {
        return (Long) requireNonNull(get(Column.EVENT_TIMESTAMP));
    }

    public boolean hasWarning(Repair repair, Column column) {
        return get(Column.WARNINGS) instanceof List<?> warnings && warnings.contains(repair.at(column.name()));
    }

    public void warn(Repair repair, Column column) {
        set(
                Column.WARNINGS,
                Stream.concat(
                                ((List<?>) requireNonNull(get(Column.WARNINGS))).stream(),
                                Stream.of(repair.at(column.name())))
                        .toList());
    }

    public Row unwarn(Repair repair, Column column) {
        if (get(Column.WARNINGS) instanceof List<?> warnings && !warnings.isEmpty()) {
            String gone = repair.at(column.name());
            set(
                    Column.WARNINGS,
                    warnings.stream().filter(warning -> !warning.equals(gone)).toList());
        }
        return this;
    }

    public Row set(Column column, @Nullable Object value) {
        int position = layout.position(column);
        if (position < 0) {
            throw new IllegalArgumentException(dataset() + " has no column " + column);
        }
        values[position] = value;
        return this;
    }

    public int size() {
        return values.length;
    }

    public @Nullable Object get(int column) {
        return values[column];
    }

    public void set(int column, @Nullable Object value) {
        values[column] = value;
    }

    public EncodedRow encode() {
        return layout.encode(values);
    }

    public Map<String, @Nullable Object> toMap() {
        Map<String, @Nullable Object> columns = new LinkedHashMap<>();
        layout.schema().getFields().forEach(field -> columns.put(field.name(), values[field.pos()]));
        return columns;
    }
}
