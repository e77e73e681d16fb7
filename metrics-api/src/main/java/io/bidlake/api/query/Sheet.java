package io.bidlake.api.query;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rows of plain values, ready to be JSON or CSV. */
public record Sheet(List<String> columns, List<List<@Nullable Object>> rows) {
    /** The rows all have the same keys. Their names come first, in that column. */
    public static Sheet ofNamedRows(
            String column, Map<String, ? extends Map<String, ? extends @Nullable Object>> named) {
        Set<String> columns = new LinkedHashSet<>(List.of(column));
        List<List<@Nullable Object>> rows = new ArrayList<>();
        named.forEach((name, cells) -> {
            columns.addAll(cells.keySet());
            List<@Nullable Object> row = new ArrayList<>(List.of(name));
            row.addAll(cells.values());
            rows.add(row);
        });
        return new Sheet(List.copyOf(columns), rows);
    }

    /** Reads each cell of a result's row as it is. */
    public static List<@Nullable Object> cells(ResultSet row) throws SQLException {
        List<@Nullable Object> values = new ArrayList<>();
        while (values.size() < row.getMetaData().getColumnCount()) {
            values.add(row.getObject(values.size() + 1));
        }
        return values;
    }

    /** A copy with null in each column for which the test holds. */
    public Sheet blanked(Predicate<String> isHidden) {
        return new Sheet(
                columns,
                rows.stream()
                        .map(row -> IntStream.range(0, row.size())
                                .<@Nullable Object>mapToObj(
                                        index -> isHidden.test(columns.get(index)) ? null : row.get(index))
                                .toList())
                        .toList());
    }

    public List<Map<String, @Nullable Object>> asObjects() {
        List<Map<String, @Nullable Object>> objects = new ArrayList<>(rows.size());
        for (List<@Nullable Object> row : rows) {
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            columns.forEach(column -> object.put(column, row.get(object.size())));
            objects.add(object);
        }
        return objects;
    }
}
