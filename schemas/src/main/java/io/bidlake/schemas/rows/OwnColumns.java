package io.bidlake.schemas.rows;

import io.bidlake.schemas.Dataset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.avro.Schema;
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

    /** For a value that came beside the message. */
    public static void give(Row row, Column column, String value) {
        row.set(column, value);
        if (row.get(Column.OWN_COLUMNS) instanceof List<?> own) {
            row.set(
                    Column.OWN_COLUMNS,
                    Stream.concat(own.stream(), Stream.of(column.name())).toList());
        }
    }

    /** For a stored row from before the record: all that it has counts as its own, if a message can give it. */
    public static void assume(Row row) {
        Schema schema = row.dataset().schema();
        row.set(
                Column.OWN_COLUMNS,
                new OwnColumns(row.dataset())
                        .fillable.stream()
                                .filter(column -> row.get(column) instanceof Boolean
                                        || schema.getField(column.name()).getObjectProp("from") != null)
                                .filter(column -> isGiven(row.get(column)))
                                .map(Column::name)
                                .toList());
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
