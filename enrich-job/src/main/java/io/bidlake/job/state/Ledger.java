package io.bidlake.job.state;

import io.bidlake.rules.Timed;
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
public final class Ledger<T> implements Timers.Swept {

    private final MapState<String, byte[]> entries;
    private final Codec<T> codec;
    private final Timers.Sweeps sweeps;
    private long scanned;

    public Ledger(RuntimeContext runtime, Timers timers, String name, Duration lifetime, Codec<T> codec) {
        this.codec = codec;
        this.entries = runtime.getMapState(
                new MapStateDescriptor<>(name, StringSerializer.INSTANCE, BytePrimitiveArraySerializer.INSTANCE));
        this.sweeps = timers.sweeps(name, lifetime, this);
    }

    public @Nullable Timed<T> get(String key) throws Exception {
        byte[] stored = entries.get(key);
        if (stored == null) {
            return null;
        }
        long time = timeOf(stored);
        return new Timed<>(time, codec.decode(time, Arrays.copyOfRange(stored, Long.BYTES, stored.length)));
    }

    public void put(String key, Timed<T> entry) throws Exception {
        byte[] value = codec.encode(entry.time(), entry.value());
        sweeps.requestFor(entry.time());
        entries.put(
                key,
                ByteBuffer.allocate(Long.BYTES + value.length)
                        .putLong(entry.time())
                        .put(value)
                        .array());
    }

    public void remove(String key) throws Exception {
        entries.remove(key);
    }

    /** How many entries the sweeps have looked at since the task started. */
    public long scannedEntries() {
        return scanned;
    }

    @Override
    public boolean isEmpty() throws Exception {
        return entries.isEmpty();
    }

    @Override
    public void sweep(long now) throws Exception {
        long oldest = Long.MAX_VALUE;
        for (Iterator<Map.Entry<String, byte[]>> all = entries.iterator(); all.hasNext(); ) {
            scanned++;
            long entryTime = timeOf(all.next().getValue());
            if (sweeps.hasExpired(entryTime, now)) {
                all.remove();
            } else {
                oldest = Math.min(oldest, entryTime);
            }
        }

        if (oldest == Long.MAX_VALUE) {
            entries.clear();
        } else {
            sweeps.requestFor(oldest);
        }
    }

    private static long timeOf(byte[] stored) {
        return ByteBuffer.wrap(stored).getLong();
    }
}
