package io.bidlake.api.query;

import io.bidlake.api.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;

/** From one instant up to, but without, another. */
public record Range(Instant from, Instant to) {
    public Duration length() {
        return Duration.between(from, to);
    }

    /** Out to whole periods of one length at its start, and of another at its end. */
    public Range widenedTo(Granularity atStart, Granularity atEnd) {
        return new Range(atStart.floor(from), atEnd.ceiling(to));
    }

    public Range widenedTo(Granularity periods, ZoneId zone) {
        return new Range(periods.floor(from, zone), periods.ceiling(to, zone));
    }

    public Range atMost(Duration longest, String forWhat) {
        if (length().compareTo(longest) > 0) {
            throw Refusal.ofParameter("from", "may be at most " + longest.toDays() + " days before to, for " + forWhat);
        }
        return this;
    }
}
