package io.bidlake.job.state;

import io.bidlake.job.auction.Timed;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * What an operator remembers about ids. An entry is freed by the stream's clock, between one lifetime and one and a
 * quarter after its time. Callers judge by the entry's time, so results do not depend on when exactly that happens.
 */
public final class Ledger {

    private final MapState<String, byte[]> entries;
    private final Sweeps sweeps;

    public Ledger(RuntimeContext runtime, String name, Duration lifetime) {
        this.entries = runtime.getMapState(
                new MapStateDescriptor<>(name, StringSerializer.INSTANCE, BytePrimitiveArraySerializer.INSTANCE));
        this.sweeps = new Sweeps(lifetime);
    }

    public @Nullable Timed get(String key) throws Exception {
        byte[] stored = entries.get(key);
        return stored == null ? null : new Timed(timeOf(stored), Arrays.copyOfRange(stored, Long.BYTES, stored.length));
    }

    public void put(String key, Timed entry, SlotTimers slot) throws Exception {
        entries.put(
                key,
                ByteBuffer.allocate(Long.BYTES + entry.facts().length)
                        .putLong(entry.time())
                        .put(entry.facts())
                        .array());
        sweeps.requestFor(entry.time(), slot);
    }

    boolean isEmpty() throws Exception {
        return entries.isEmpty();
    }

    public void onTimer(long time, SlotTimers slot) throws Exception {
        if (!sweeps.begin(time, slot)) {
            return;
        }
        long oldest = Long.MAX_VALUE;
        for (Iterator<Map.Entry<String, byte[]>> all = entries.iterator(); all.hasNext(); ) {
            long entryTime = timeOf(all.next().getValue());
            if (sweeps.hasExpired(entryTime, time)) {
                all.remove();
            } else {
                oldest = Math.min(oldest, entryTime);
            }
        }

        if (oldest == Long.MAX_VALUE) {
            entries.clear();
        } else {
            sweeps.requestFor(oldest, slot);
        }
    }

    private static long timeOf(byte[] stored) {
        return ByteBuffer.wrap(stored).getLong();
    }
}
