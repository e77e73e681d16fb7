package io.bidlake.openrtb;

import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.schemas.rows.Row;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What became of a raw message. */
public sealed interface Outcome {
    /**
     * It gave rows.
     *
     * @param id its key in Kafka, which its duplicates share
     * @param fingerprint what tells it from other messages with that id
     * @param encoded the rows, followed by one for each content rule that it matches
     */
    record Accepted(String id, long fingerprint, long receivedAt, List<Row> rows, List<EncodedRow> encoded)
            implements Outcome {
        /** What only a duplicate would share with it, among the messages of its topic. */
        public String identity() {
            return Identity.of(id, fingerprint);
        }
    }

    /**
     * It gave none.
     *
     * @param read as much of its first row as could be read
     */
    record Rejected(
            RejectReason reason,
            String detail,
            long receivedAt,
            @Nullable String eventId,
            @Nullable Row read) implements Outcome {
        public Row toRow(RowLayouts layouts, RawMessage message) {
            byte[] payload = message.payload();
            int size = payload == null ? 0 : payload.length;
            Row fact = read != null
                    ? read
                    : layouts.shipped(Dataset.REJECTED_EVENTS).newRow();
            return layouts.shipped(Dataset.REJECTED_EVENTS)
                    .newRow()
                    .set(Column.SOURCE_TOPIC, message.topic())
                    .set(Column.SOURCE_PARTITION, message.partition())
                    .set(Column.SOURCE_OFFSET, message.offset())
                    .set(Column.REASON, reason.name())
                    .set(Column.DETAIL, detail)
                    .set(Column.EVENT_ID, shortened(eventId))
                    .set(Column.PUBLISHER_ID, shortened(fact.text(Column.PUBLISHER_ID)))
                    .set(Column.ADVERTISER_ID, shortened(fact.text(Column.ADVERTISER_ID)))
                    .set(
                            Column.EXCHANGE,
                            shortened(fact.get(Column.EXCHANGE) instanceof String own ? own : message.exchange()))
                    .set(Column.EVENT_TIMESTAMP, fact.get(Column.EVENT_TIMESTAMP))
                    .set(
                            Column.PAYLOAD,
                            payload == null
                                    ? null
                                    : Arrays.copyOf(payload, Math.min(size, Limit.KEPT_PAYLOAD_BYTES.max())))
                    .set(Column.PAYLOAD_SIZE, size)
                    .set(Column.PAYLOAD_EXPIRES, true)
                    .set(Column.RECORD_TIMESTAMP, message.timestamp())
                    .set(Column.RECEIVED_AT, receivedAt);
        }

        private static @Nullable String shortened(@Nullable String id) {
            return id == null ? null : id.substring(0, Math.min(id.length(), Limit.ID_LENGTH.max()));
        }
    }
}
