package io.bidlake.services.sql;

import io.trino.jdbc.Row;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A result's rows as plain values: numbers, booleans, text, lists and maps. */
public final class ResultRows {
    private final ResultSet result;
    private final List<String> columns = new ArrayList<>();

    public ResultRows(ResultSet result) throws SQLException {
        this.result = result;
        for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
            columns.add(result.getMetaData().getColumnLabel(column));
        }
    }

    public List<String> columns() {
        return columns;
    }

    public boolean next() throws SQLException {
        return result.next();
    }

    public List<@Nullable Object> values() throws SQLException {
        List<@Nullable Object> values = new ArrayList<>();
        for (int column = 1; column <= columns.size(); column++) {
            Object value = result.getObject(column);
            // Trino's own text for a time keeps its zone, which the JDBC classes drop.
            values.add(value instanceof java.util.Date ? result.getString(column) : plain(value));
        }
        return values;
    }

    private static @Nullable Object plain(@Nullable Object value) {
        if (value == null || value instanceof Number || value instanceof Boolean) {
            return value;
        } else if (value instanceof byte[] bytes) {
            return Base64.getEncoder().encodeToString(bytes);
        } else if (value instanceof Array array) {
            try {
                return plain(Arrays.asList((Object[]) array.getArray()));
            } catch (SQLException e) {
                throw new IllegalStateException(e);
            }
        } else if (value instanceof List<?> items) {
            return items.stream().map(ResultRows::plain).toList();
        }
        Map<String, @Nullable Object> entries = new LinkedHashMap<>();
        if (value instanceof Map<?, ?> map) {
            map.forEach((key, entry) -> entries.put(String.valueOf(key), plain(entry)));
        } else if (value instanceof Row row) {
            row.getFields()
                    .forEach(field ->
                            entries.put(field.getName().orElse("field" + field.getOrdinal()), plain(field.getValue())));
        } else {
            return value.toString();
        }
        return entries;
    }
}
