package io.bidlake.api.query;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rows of plain values, ready to be JSON or CSV. */
public record Sheet(List<String> columns, List<List<@Nullable Object>> rows) {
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
