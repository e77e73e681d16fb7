package io.bidlake.lake.verify;

import io.bidlake.lake.FactTable;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RejectReason;
import java.util.Optional;
import java.util.function.Function;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Which message a row is of. It is one of the {@code count} rows of that message, or its reject. */
public record RowOrigin(
        Dataset dataset, TopicPartition partition, long offset, int index, int count, boolean isDuplicate) {
    /** Takes a row's values by their columns' names. One that someone inserted by hand may lack any of them. */
    static RowOrigin of(Dataset dataset, Function<String, @Nullable Object> row) {
        Optional<FactTable> fact = FactTable.of(dataset);
        return new RowOrigin(
                dataset,
                new TopicPartition(
                        fact.map(table -> table.topic().topic())
                                .orElseGet(() -> String.valueOf(row.apply("source_topic"))),
                        (int) number(row.apply("source_partition"), -1)),
                number(row.apply("source_offset"), -1),
                (int) number(row.apply("source_row_index"), 0),
                (int) number(row.apply("source_row_count"), -1),
                RejectReason.DUPLICATE.name().equals(String.valueOf(row.apply("reason"))));
    }

    public static RowOrigin of(Dataset dataset, GenericRecord row) {
        return of(dataset, column -> row.hasField(column) ? row.get(column) : null);
    }

    static long number(@Nullable Object value, long otherwise) {
        return value instanceof Number number ? number.longValue() : otherwise;
    }
}
