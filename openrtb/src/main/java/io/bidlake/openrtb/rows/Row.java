package io.bidlake.openrtb.rows;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values of one row, by column name. Times are epoch milliseconds and money is BigDecimal. */
public final class Row {
    private final RowLayout layout;
    private final @Nullable Object[] values;

    Row(RowLayout layout, @Nullable Object[] values) {
        this.layout = layout;
        this.values = values;
    }

    public Dataset dataset() {
        return layout.dataset();
    }

    /** The value; null also if the data set has no such column of its own. */
    public @Nullable Object get(String column) {
        Integer position = layout.position(column);
        return position == null ? null : values[position];
    }

    public @Nullable String text(String column) {
        return (String) get(column);
    }

    /** Whether a flag is true, and not false or null. */
    public boolean is(String flag) {
        return Boolean.TRUE.equals(get(flag));
    }

    public boolean has(String column) {
        return layout.position(column) != null;
    }

    public long eventTime() {
        return (Long) requireNonNull(get("event_timestamp"));
    }

    public void warn(String warning) {
        set(
                "warnings",
                Stream.concat(((List<?>) requireNonNull(get("warnings"))).stream(), Stream.of(warning))
                        .toList());
    }

    public Row set(String column, @Nullable Object value) {
        values[requireNonNull(layout.position(column), column)] = value;
        return this;
    }

    void set(int column, @Nullable Object value) {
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
