package io.bidlake.rules;

import io.bidlake.schemas.Measures;
import io.bidlake.schemas.MetricColumns;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A minute and a set of dimensions. */
public record MetricKey(long minute, List<@Nullable String> dimensions) {
    private static final List<Column> MEASURES =
            MetricColumns.MEASURES.stream().map(Column::named).toList();
    private static final List<Column> IN_METRICS =
            MetricColumns.DIMENSIONS.stream().map(Column::named).toList();
    private static final List<Column> IN_FACTS = MetricColumns.DIMENSIONS.stream()
            .map(MetricColumns::inFacts)
            .map(Column::named)
            .toList();

    public static MetricKey of(Row event) {
        List<@Nullable String> values = new ArrayList<>(IN_FACTS.size());
        IN_FACTS.forEach(dimension -> values.add(event.text(dimension)));
        return new MetricKey(event.eventTime() - Math.floorMod(event.eventTime(), 60_000L), values);
    }

    public Row toRow(RowLayout layout, Measures sums) {
        Row row = layout.newRow().set(Column.WINDOW_START, minute).set(Column.RESOLUTION, "DELTA");
        List<Number> values = sums.values();
        for (int index = 0; index < values.size(); index++) {
            row.set(MEASURES.get(index), values.get(index));
        }
        for (int index = 0; index < dimensions.size(); index++) {
            row.set(IN_METRICS.get(index), dimensions.get(index));
        }
        return row;
    }
}
