package io.bidlake.generator;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.wire.WireFormat;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Makes a bad message out of a copy of a good one. */
final class BadMessages {
    private static final int UNREGISTERED_SCHEMA_ID = 2_000_000_000;
    private static final List<RejectReason> REASONS = List.of(
            RejectReason.MALFORMED,
            RejectReason.UNKNOWN_SCHEMA,
            RejectReason.MISSING_FIELD,
            RejectReason.INVALID_VALUE,
            RejectReason.TOO_LATE);

    private BadMessages() {}

    static Message like(Message good, SplittableRandom random) {
        RejectReason reason = REASONS.get(random.nextInt(REASONS.size()));
        Draft draft = good.draft().copy();
        // With a price, it would be money that keeps its month from closing.
        Stream.of("win_price", "cost").filter(draft.record()::hasField).forEach(price -> draft.set(price, null));
        UnaryOperator<byte[]> damage = UnaryOperator.identity();
        switch (reason) {
            case MALFORMED -> damage = bytes -> Arrays.copyOf(bytes, bytes.length / 2);
            case UNKNOWN_SCHEMA ->
                damage = bytes -> ByteBuffer.wrap(bytes)
                        .put(WireFormat.header(UNREGISTERED_SCHEMA_ID))
                        .array();
            // Every raw schema starts with the event's id.
            case MISSING_FIELD -> draft.record().put(0, null);
            case INVALID_VALUE -> addInvalidValue(good.topic(), draft);
            default ->
                draft.set(
                        "event_timestamp",
                        (Long) draft.record().get("received_at")
                                - Duration.ofDays(100).toMillis());
        }
        return new Message(
                good.topic(),
                good.key(),
                draft,
                good.json(),
                good.sendAt(),
                damage,
                // Damaged bytes are no line of JSON, and a backfill is never too late.
                reason == RejectReason.MISSING_FIELD || reason == RejectReason.INVALID_VALUE,
                totals -> totals.rejected(good.topic(), reason));
    }

    private static Draft addInvalidValue(RawTopic topic, Draft draft) {
        return topic == RawTopic.CONVERSIONS
                ? draft.set("cost_usd", BigDecimal.valueOf(-1))
                : draft.set("event_timestamp", 0L);
    }
}
