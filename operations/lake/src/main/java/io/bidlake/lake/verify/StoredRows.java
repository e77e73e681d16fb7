package io.bidlake.lake.verify;

import io.bidlake.lake.FactTable;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.TableScans;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.expressions.Expressions;
import org.jspecify.annotations.Nullable;

/** Reads which messages the tables have rows of: in Trino where there is one, else through Iceberg itself. */
record StoredRows(
        Catalog catalog, Landings landings, @Nullable Sql sql) {
    /** It may give rows of other messages too. */
    void forEach(SentOffsets sent, Consumer<RowOrigin> reader) {
        Map<Dataset, List<String>> topics = new EnumMap<>(Map.of(Dataset.REJECTED_EVENTS, RawTopic.names()));
        FactTable.ALL.forEach(
                fact -> topics.put(fact.dataset(), List.of(fact.topic().topic())));
        List<Query> queries = new ArrayList<>();
        topics.forEach((dataset, names) -> {
            List<SentOffsets.Range> ranges = sent.ranges(names);
            for (String table : ranges.isEmpty() ? List.<String>of() : landings.tables(dataset)) {
                if (sql == null) {
                    scan(dataset, table, ranges, reader);
                } else {
                    queries.add(query(dataset, table, ranges).with("written_since", sent.writtenSince()));
                }
            }
        });
        if (sql != null && !queries.isEmpty()) {
            sql.forEachRow(Query.joined("UNION ALL", queries), block -> unpack(block, reader));
        }
    }

    private static Query query(Dataset dataset, String table, List<SentOffsets.Range> ranges) {
        boolean isRejects = dataset == Dataset.REJECTED_EVENTS;
        List<Query> inOffsets = ranges.stream()
                .map(range -> Query.of(
                                "source_topic = :topic AND source_partition = :partition AND source_offset >= :from AND source_offset < :until")
                        .with("topic", range.partition().topic())
                        .with("partition", range.partition().partition())
                        .with("from", range.from())
                        .with("until", range.until()))
                .toList();
        return Query.file("verify/offsets")
                .with("table", Query.table(table))
                .with("dataset", dataset)
                .with(
                        "origin",
                        Query.of(
                                        isRejects
                                                ? "source_topic, 0 AS source_row_index, 1 AS source_row_count, reason"
                                                : ":topic AS source_topic, source_row_index, source_row_count, '' AS reason")
                                .with("topic", ranges.get(0).partition().topic()))
                .with("in_offsets", Query.joined("OR", inOffsets));
    }

    private static void unpack(List<@Nullable Object> values, Consumer<RowOrigin> reader) {
        List<String> columns = List.of(
                "dataset",
                "source_topic",
                "source_partition",
                "source_offset",
                "source_row_index",
                "source_row_count",
                "reason",
                "copies",
                "bits");
        Function<String, @Nullable Object> block = column -> values.get(columns.indexOf(column));
        RowOrigin first = RowOrigin.of(Dataset.valueOf(String.valueOf(block.apply("dataset"))), block);
        BitSet bits = BitSet.valueOf(new long[] {RowOrigin.number(block.apply("bits"), 0)});
        for (long copy = RowOrigin.number(block.apply("copies"), 0); copy > 0; copy--) {
            bits.stream()
                    .forEach(bit -> reader.accept(new RowOrigin(
                            first.dataset(),
                            first.partition(),
                            first.offset() + bit,
                            first.index(),
                            first.count(),
                            first.isDuplicate())));
        }
    }

    private void scan(Dataset dataset, String table, List<SentOffsets.Range> ranges, Consumer<RowOrigin> reader) {
        long least = ranges.stream().mapToLong(SentOffsets.Range::from).min().orElseThrow();
        TableScans.forEachRow(
                catalog,
                table,
                Expressions.greaterThanOrEqual("source_offset", least),
                dataset == Dataset.REJECTED_EVENTS
                        ? List.of("source_partition", "source_offset", "source_topic", "reason")
                        : List.of("source_partition", "source_offset", "source_row_index", "source_row_count"),
                row -> reader.accept(RowOrigin.of(dataset, row::getField)));
    }
}
