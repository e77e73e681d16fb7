package io.bidlake.openrtb.rows;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import java.util.HashMap;
import java.util.Map;
import org.apache.avro.Schema;

/** Reads rows that an older release encoded, and that have waited in state since, as rows with today's columns. */
final class Widening {
    private final RowLayout written;
    private final RowLayout wanted;
    private final int[] sources;

    Widening(Dataset dataset, RowLayout written, RowLayouts layouts) {
        Map<String, String> tags = new HashMap<>();
        for (Schema.Field column : written.schema().getFields()) {
            if (column.getProp("pii") != null && column.getProp(AddedColumns.DECLARED) == null) {
                Projection.sources(column).forEach(path -> tags.put(path, column.getProp("pii")));
            }
        }
        this.written = written;
        this.wanted = layouts.extended(dataset, AddedColumns.fieldsOf(written.schema()), tags)
                .layout();
        this.sources =
                wanted.schema().getFields().stream().mapToInt(this::source).toArray();
    }

    /** The same column of ours, else one of the same type that was filled from the same field; else -1. */
    private int source(Schema.Field column) {
        Schema.Field same = written.schema().getField(column.name());
        if (same != null && !Column.isAdded(same) && !Column.isAdded(column)) {
            return same.pos();
        }
        return written.schema().getFields().stream()
                .filter(old -> old.getProp("from") != null
                        && old.getProp("from").equals(column.getProp("from"))
                        && AvroTypes.present(old.schema()).getType()
                                == AvroTypes.present(column.schema()).getType())
                .mapToInt(Schema.Field::pos)
                .findFirst()
                .orElse(-1);
    }

    Row decode(byte[] framed) {
        Row old = written.decode(framed);
        Row row = wanted.newRow();
        for (Schema.Field column : wanted.schema().getFields()) {
            int source = sources[column.pos()];
            row.set(column.pos(), source < 0 ? column.getObjectProp("otherwise") : old.get(source));
        }
        return row;
    }
}
