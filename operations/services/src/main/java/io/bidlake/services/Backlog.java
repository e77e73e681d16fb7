package io.bidlake.services;

import java.time.Duration;
import java.util.OptionalLong;
import java.util.stream.LongStream;

/** What a reader has yet to read: how many offsets, and the Kafka time of the oldest record, if there is any. */
public record Backlog(long records, OptionalLong oldest) {
    public static final Backlog NONE = new Backlog(0, OptionalLong.empty());

    public Backlog plus(Backlog other) {
        return new Backlog(
                records + other.records,
                LongStream.concat(oldest.stream(), other.oldest.stream()).min());
    }

    public Duration age() {
        return Duration.ofMillis(oldest.isPresent() ? Math.max(0, System.currentTimeMillis() - oldest.getAsLong()) : 0);
    }
}
