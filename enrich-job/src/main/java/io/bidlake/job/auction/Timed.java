package io.bidlake.job.auction;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** An event's encoded {@link Facts}, and the stream time from which they are known. */
public record Timed(long time, byte[] facts) {
    public static byte[] encode(List<Timed> events) {
        return Binary.write(out -> {
            for (Timed event : events) {
                out.writeLong(event.time);
                out.writeBytes(event.facts);
            }
        });
    }

    public static List<Timed> decode(byte[] bytes) {
        List<Timed> events = new ArrayList<>();
        Binary.readAll(bytes, in -> events.add(new Timed(in.readLong(), in.readByteArray())));
        return events;
    }

    /** Whether it is known at that time, and not older than the lifetime. */
    public boolean isKnown(long asOf, Duration lifetime) {
        return time <= asOf && asOf - time <= lifetime.toMillis();
    }
}
