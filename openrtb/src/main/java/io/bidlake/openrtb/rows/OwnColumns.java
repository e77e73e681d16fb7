package io.bidlake.openrtb.rows;

import io.bidlake.schemas.Dataset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which of the columns that a join could fill an impression, click or conversion gave itself. */
public final class OwnColumns {
    private static final Set<Column> CURRENCIES = Set.of(Column.WIN_CURRENCY, Column.COST_CURRENCY, Column.CURRENCY);

    private final List<Column> fillable;

    public OwnColumns(Dataset dataset) {
        fillable = dataset.schema().getFields().stream()
                .map(field -> Column.named(field.name()))
                .filter(column -> CURRENCIES.contains(column)
                        || (column != Column.EVENT_TIMESTAMP
                                && Column.inheritedIn(dataset).contains(column)))
                .toList();
    }

    /** A multiplier counts even if it cannot be read, so that no other takes its place. */
    public void record(Row row, boolean hadMultiplier) {
        List<String> own = new ArrayList<>();
        for (Column column : fillable) {
            if (isGiven(row.get(column)) || (column == Column.MULTIPLIER && hadMultiplier)) {
                own.add(column.name());
            }
        }
        row.set(Column.OWN_COLUMNS, own);
    }

    /** A row from an older release has no record, and lacks a multiplier only if its own could not be read. */
    public static boolean gave(Row row, Column column) {
        return row.get(Column.OWN_COLUMNS) instanceof List<?> own
                ? own.contains(column.name())
                : isGiven(row.get(column)) || column == Column.MULTIPLIER;
    }

    private static boolean isGiven(@Nullable Object value) {
        return value != null && !value.equals(false);
    }
}
