package io.bidlake.rules;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.util.Comparator;

/** Which message a row is of. A topic that is created anew repeats its offsets, so the time is part of it. */
public record RowKey(long receivedAt, int partition, long offset) {
    static final Comparator<RowKey> BY_ARRIVAL = Comparator.comparingLong(RowKey::receivedAt)
            .thenComparingInt(RowKey::partition)
            .thenComparingLong(RowKey::offset);

    public static RowKey of(Row row) {
        return new RowKey(
                (Long) requireNonNull(row.get(Column.RECEIVED_AT)),
                (Integer) requireNonNull(row.get(Column.SOURCE_PARTITION)),
                (Long) requireNonNull(row.get(Column.SOURCE_OFFSET)));
    }
}
