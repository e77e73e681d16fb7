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
    private static final int SWEEPS_PER_LIFETIME = 4;

    private final MapState<String, byte[]> entries;
    private final long lifetime;
    private final long sweepPeriod;
    // Saves asking Flink for the same timer on every event. After a restart each slot just asks once more.
    private final long[] requestedSweeps = new long[Slots.COUNT];

    public Ledger(RuntimeContext runtime, String name, Duration lifetime) {
        this.entries = runtime.getMapState(
                new MapStateDescriptor<>(name, StringSerializer.INSTANCE, BytePrimitiveArraySerializer.INSTANCE));
        this.lifetime = lifetime.toMillis();
        this.sweepPeriod = Math.max(1, this.lifetime / SWEEPS_PER_LIFETIME / 2) * 2;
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
        requestSweep(entry.time() + lifetime, slot);
    }

    /** Sweeps are at odd milliseconds, which leaves the even ones to the operator's other timers. */
    public void onTimer(long time, SlotTimers slot) throws Exception {
        if (time % 2 == 0) {
            return;
        }
        long oldest = Long.MAX_VALUE;
        for (Iterator<Map.Entry<String, byte[]>> all = entries.iterator(); all.hasNext(); ) {
            long entryTime = timeOf(all.next().getValue());
            if (entryTime + lifetime < time) {
                all.remove();
            } else {
                oldest = Math.min(oldest, entryTime);
            }
        }
        requestedSweeps[slot.slot()] = 0;
        if (oldest == Long.MAX_VALUE) {
            entries.clear();
        } else {
            requestSweep(oldest + lifetime, slot);
        }
    }

    /** A slot needs only its earliest sweep, because each sweep asks for the next. */
    private void requestSweep(long after, SlotTimers slot) {

        // Slots take turns over the period, so that no single watermark sweeps them all.
        long phase = (sweepPeriod * slot.slot() / Slots.COUNT) | 1;
        long sweep = after - Math.floorMod(after - phase, sweepPeriod) + sweepPeriod;
        if (requestedSweeps[slot.slot()] == 0 || sweep < requestedSweeps[slot.slot()]) {
            requestedSweeps[slot.slot()] = sweep;
            slot.wakeAt(sweep);
        }
    }

    private static long timeOf(byte[] stored) {
        return ByteBuffer.wrap(stored).getLong();
    }
}
