package io.bidlake.lake.verify;

import io.bidlake.lake.FactTable;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.services.TableScans;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.expressions.Expressions;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads which messages the tables have rows of: in Trino where there is one, else through Iceberg itself. */
record StoredRows(Catalog catalog, @Nullable Sql sql) {
    /** One of the {@code count} rows of a message. A reject has the index 1 if it is a duplicate. */
    record Row(Dataset table, TopicPartition partition, long offset, int index, int count) {}

    /** It may give rows of other messages too. */
    void forEach(SentOffsets sent, Consumer<Row> reader) {
        Map<Dataset, List<String>> tables = new EnumMap<>(Map.of(Dataset.REJECTED_EVENTS, RawTopic.names()));
        FactTable.ALL.forEach(
                fact -> tables.put(fact.dataset(), List.of(fact.topic().topic())));
        tables.entrySet()
                .removeIf(table -> sent.ranges(table.getValue()).isEmpty()
                        || !catalog.tableExists(
                                TableIdentifier.parse(table.getKey().table())));
        if (sql == null) {
            tables.forEach((table, topics) -> scan(table, topics.get(0), sent.ranges(topics), reader));
        } else if (!tables.isEmpty()) {
            List<Query> queries = tables.entrySet().stream()
                    .map(table -> query(table.getKey(), table.getValue(), sent))
                    .toList();
            sql.forEachRow(Query.joined("UNION ALL", queries), block -> unpack(block, reader));
        }
    }

    private static Query query(Dataset table, List<String> topics, SentOffsets sent) {
        boolean isRejects = table == Dataset.REJECTED_EVENTS;
        List<Query> inOffsets = sent.ranges(topics).stream()
                .map(range -> Query.of(
                                "topic = :topic AND source_partition = :partition AND source_offset >= :from AND source_offset < :until")
                        .with("topic", range.partition().topic())
                        .with("partition", range.partition().partition())
                        .with("from", range.from())
                        .with("until", range.until()))
                .toList();
        return Query.file("verify/offsets")
                .with("table", Query.table(table.table()))
                .with("table_name", table)
                .with("topic", isRejects ? Query.name("source_topic") : topics.get(0))
                .with(
                        "row_index",
                        Query.of(isRejects ? "if(reason = 'DUPLICATE', 1, 0)" : "coalesce(source_row_index, 0)"))
                .with("row_count", Query.of(isRejects ? "1" : "coalesce(source_row_count, -1)"))
                .with("written_since", sent.writtenSince())
                .with("in_offsets", Query.joined("OR", inOffsets));
    }

    private static void unpack(List<@Nullable Object> block, Consumer<Row> reader) {
        Dataset table = Dataset.valueOf(String.valueOf(block.get(0)));
        long[] numbers =
                block.stream().skip(2).mapToLong(value -> number(value, -1)).toArray();
        TopicPartition partition = new TopicPartition(String.valueOf(block.get(1)), (int) numbers[0]);
        for (long copy = 0; copy < numbers[4]; copy++) {
            BitSet.valueOf(new long[] {numbers[5]}).stream()
                    .forEach(bit -> reader.accept(new Row(
                            table, partition, numbers[1] * Long.SIZE + bit, (int) numbers[2], (int) numbers[3])));
        }
    }

    private void scan(Dataset table, String topic, List<SentOffsets.Range> ranges, Consumer<Row> reader) {
        boolean isRejects = table == Dataset.REJECTED_EVENTS;
        long least = ranges.stream().mapToLong(SentOffsets.Range::from).min().orElseThrow();
        TableScans.forEachRow(
                catalog,
                table.table(),
                Expressions.greaterThanOrEqual("source_offset", least),
                isRejects
                        ? List.of("source_partition", "source_offset", "source_topic", "reason")
                        : List.of("source_partition", "source_offset", "source_row_index", "source_row_count"),
                row -> reader.accept(new Row(
                        table,
                        new TopicPartition(isRejects ? String.valueOf(row.getField("source_topic")) : topic, (int)
                                number(row.getField("source_partition"), -1)),
                        number(row.getField("source_offset"), -1),
                        (int) number(
                                row.getField("source_row_index"),
                                RejectReason.DUPLICATE.name().equals(row.getField("reason")) ? 1 : 0),
                        (int) number(row.getField("source_row_count"), -1))));
    }

    /** A row that someone inserted by hand may lack any of them. */
    static long number(@Nullable Object value, long otherwise) {
        return value instanceof Number number ? number.longValue() : otherwise;
    }
}
