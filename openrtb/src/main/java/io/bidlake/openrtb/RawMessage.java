package io.bidlake.openrtb;

import io.bidlake.schemas.RawTopic;
import org.jspecify.annotations.Nullable;

/**
 * A message of a raw topic, as it was read.
 *
 * @param timestamp the Kafka record's time
 * @param exchange what its header says
 * @param payload null for a tombstone
 */
public record RawMessage(
        RawTopic kind,
        String topic,
        int partition,
        long offset,
        long timestamp,
        boolean backfill,
        @Nullable String exchange,
        byte @Nullable [] payload) {
    public RawMessage at(long newTimestamp) {
        return new RawMessage(kind, topic, partition, offset, newTimestamp, backfill, exchange, payload);
    }
}
