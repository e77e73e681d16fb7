package io.bidlake.rules;

import java.time.Duration;

/** A value, and the stream time from which it is known. */
public record Timed<T>(long time, T value) {
    /** Whether it is known at that time, and not older than the lifetime. */
    public boolean isKnown(long asOf, Duration lifetime) {
        return time <= asOf && asOf - time <= lifetime.toMillis();
    }
}
