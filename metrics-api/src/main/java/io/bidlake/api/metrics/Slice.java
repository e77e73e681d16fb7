package io.bidlake.api.metrics;

import io.bidlake.api.query.Granularity;
import io.bidlake.schemas.Measures;
import io.bidlake.schemas.MetricColumns;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.iceberg.data.Record;
import org.jspecify.annotations.Nullable;

/** The sums of one period and one group. */
public record Slice(Instant start, Granularity resolution, List<@Nullable String> group, Measures sums) {
    /** The columns that {@link #read} takes after the start, up to the group's. */
    static final String COLUMNS = MetricColumns.MEASURES.stream()
            .collect(Collectors.joining(
                    "), sum(", "CASE resolution WHEN 'DELTA' THEN 'MINUTE' ELSE resolution END, sum(", ")"));

    /** Settlement leaves deltas that cancel out where it has moved events away. */
    static final String HAVING_EVENTS =
            MetricColumns.MEASURES.stream().collect(Collectors.joining(") <> 0 OR sum(", " HAVING sum(", ") <> 0"));

    static Slice read(ResultSet row, int dimensions) throws SQLException {
        int column = 3;
        Map<String, Number> sums = new HashMap<>();
        for (String measure : MetricColumns.MEASURES) {
            sums.put(measure, row.getObject(column++) instanceof Number sum ? sum : 0);
        }
        List<@Nullable String> group = new ArrayList<>(dimensions);
        while (group.size() < dimensions) {
            group.add(row.getString(column++));
        }
        return new Slice(
                Instant.ofEpochSecond(row.getLong(1)),
                Granularity.valueOf(row.getString(2)),
                group,
                Measures.of(name -> sums.getOrDefault(name, 0)));
    }

    /** From a row of the metrics. As in their view, a column that the table lacks is null. */
    static Slice of(Record row, List<Dimension> dimensions) {
        return new Slice(
                ((OffsetDateTime) row.getField("window_start")).toInstant(),
                row.getField("resolution") instanceof String name && !name.equals("DELTA")
                        ? Granularity.valueOf(name)
                        : Granularity.MINUTE,
                dimensions.stream()
                        .<@Nullable String>map(
                                dimension -> row.getField(dimension.column()) instanceof String text ? text : null)
                        .toList(),
                Measures.of(name -> row.getField(name) instanceof Number value ? value : 0));
    }

    boolean hasEvents() {
        return !sums.isZero();
    }

    Slice with(Measures other) {
        return new Slice(start, resolution, group, other);
    }

    Slice inPeriod(Instant otherStart, Granularity otherResolution) {
        return new Slice(otherStart, otherResolution, group, sums);
    }

    Slice inGroup(List<@Nullable String> other) {
        return new Slice(start, resolution, other, sums);
    }
}
