package io.bidlake.api.query;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A value, with how fresh it is.
 *
 * @param completeUntil it includes every message that reached Kafka before this; null if that could never be measured
 */
public record Measured<T>(T value, @Nullable Instant completeUntil) {
    public @Nullable BigDecimal freshnessSeconds() {
        return completeUntil == null
                ? null
                : BigDecimal.valueOf(
                        Math.max(
                                        0,
                                        Duration.between(completeUntil, Instant.now())
                                                .toMillis())
                                / 100,
                        1);
    }

    public <U> Measured<U> with(U other) {
        return new Measured<>(other, completeUntil);
    }
}
