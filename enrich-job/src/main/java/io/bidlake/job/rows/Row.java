package io.bidlake.job.rows;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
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

    /** The value; null also if this version of the schema has no such column. */
    public @Nullable Object get(String column) {
        Schema.Field field = layout.schema().getField(column);
        return field == null ? null : values[field.pos()];
    }

    public @Nullable String text(String column) {
        return (String) get(column);
    }

    /** Whether a flag is true, and not false or null. */
    public boolean is(String flag) {
        return Boolean.TRUE.equals(get(flag));
    }

    public boolean has(String column) {
        return layout.schema().getField(column) != null;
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
        values[requireNonNull(layout.schema().getField(column), column).pos()] = value;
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
