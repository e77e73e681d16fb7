package io.bidlake.job.state;

import java.time.Duration;

/** When the slots of a ledger are swept: four times per lifetime, at odd milliseconds. The even ones are for other timers. */
final class Sweeps {
    private static final int PER_LIFETIME = 4;

    private final long lifetime;
    private final long period;
    // Saves asking Flink for the same timer on every event. After a restart each slot just asks once more.
    private final long[] requested = new long[Slots.COUNT];

    Sweeps(Duration lifetime) {
        this.lifetime = lifetime.toMillis();
        this.period = Math.max(1, this.lifetime / PER_LIFETIME / 2) * 2;
    }

    /** Whether the timer is a sweep. If so, the caller must ask anew for what it keeps. */
    boolean begin(long timer, SlotTimers slot) {
        if (timer % 2 == 0) {
            return false;
        }
        requested[slot.slot()] = 0;
        return true;
    }

    boolean hasExpired(long entryTime, long now) {
        return entryTime + lifetime < now;
    }

    /** A slot needs only its earliest sweep, because each sweep asks for the next. */
    void requestFor(long entryTime, SlotTimers slot) {
        // Slots take turns over the period, so that no single watermark sweeps them all.
        long phase = (period * slot.slot() / Slots.COUNT) | 1;
        long expiry = entryTime + lifetime;
        long sweep = expiry - Math.floorMod(expiry - phase, period) + period;
        if (requested[slot.slot()] == 0 || sweep < requested[slot.slot()]) {
            requested[slot.slot()] = sweep;
            slot.wakeAt(sweep);
        }
    }
}
