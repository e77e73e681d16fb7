package io.bidlake.intake.replay;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.services.TableScans;
import io.bidlake.services.landing.Landings;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.function.Consumer;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.jspecify.annotations.Nullable;

/**
 * A rejected message, from the quarantine or from a file in which it was corrected.
 *
 * @param duplicateOf in a file, the id under which a duplicate has counted already
 */
public record Reject(
        RawTopic topic,
        int partition,
        long offset,
        String reason,
        String detail,
        long recordTime,
        byte[] payload,
        @Nullable String exchange,
        @Nullable String duplicateOf) {
    private static final List<String> COLUMNS = List.of(
            "source_topic",
            "source_partition",
            "source_offset",
            "reason",
            "detail",
            "record_timestamp",
            "payload",
            "exchange");

    /** Which rejects to take. The times are those of their {@code received_at}; empty lists mean all. */
    public record Selection(
            List<RejectReason> reasons,
            List<RawTopic> topics,
            @Nullable Instant since,
            @Nullable Instant until) {
        private Expression filter() {
            // A duplicate is counted already, under its id.
            Expression filter = reasons.isEmpty()
                    ? Expressions.notEqual("reason", RejectReason.DUPLICATE.name())
                    : Expressions.in("reason", reasons.stream().map(Enum::name).toList());
            filter = Expressions.and(
                    filter,
                    Expressions.in(
                            "source_topic",
                            topics.isEmpty()
                                    ? RawTopic.names()
                                    : topics.stream().map(RawTopic::topic).toList()));
            // Upkeep and erase clear payloads.
            filter = Expressions.and(filter, Expressions.notNull("payload"));
            filter = since == null
                    ? filter
                    : Expressions.and(filter, Expressions.greaterThanOrEqual("received_at", since.toString()));
            return until == null
                    ? filter
                    : Expressions.and(filter, Expressions.lessThan("received_at", until.toString()));
        }

        public void forEach(Catalog catalog, Consumer<Reject> reader) {
            Landings.stored(catalog)
                    .tables(Dataset.REJECTED_EVENTS)
                    .forEach(table ->
                            TableScans.forEachRow(catalog, table, filter(), COLUMNS, row -> reader.accept(of(row))));
        }
    }

    private static Reject of(Record row) {
        return new Reject(
                RawTopic.named((String) row.getField("source_topic")).orElseThrow(),
                (Integer) row.getField("source_partition"),
                (Long) row.getField("source_offset"),
                (String) row.getField("reason"),
                (String) row.getField("detail"),
                ((OffsetDateTime) row.getField("record_timestamp")).toInstant().toEpochMilli(),
                row.getField("payload") instanceof ByteBuffer payload ? WireFormat.remaining(payload) : new byte[0],
                (String) row.getField("exchange"),
                null);
    }

    /** Tells it from every other, also in a topic that was created anew. */
    String identity() {
        return topic.topic() + "/" + partition + "/" + offset + "/" + recordTime;
    }

    public String origin() {
        return topic.topic() + " partition " + partition + " offset " + offset;
    }
}
