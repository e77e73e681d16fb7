package io.bidlake.job.state;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.streaming.api.TimerService;
import org.jspecify.annotations.Nullable;

/**
 * All of an operator's timers. Flink's say nothing of whose they are, so this records when each ledger's sweep of each
 * slot is due, and no other timer makes a ledger look at its entries. A record is freed with the ledger's last entry.
 */
public final class Timers {
    private static final int SWEEPS_PER_LIFETIME = 4;
    private static final long NOT_LOADED = Long.MIN_VALUE;
    private static final long AT_NEXT_TIMER = Long.MIN_VALUE + 1;
    private static final long NEVER = Long.MAX_VALUE;

    /** What holds entries that expire. */
    interface Swept {
        boolean isEmpty() throws Exception;

        /** Frees what has expired in the current slot, and asks anew for what it keeps. */
        void sweep(long now) throws Exception;
    }

    private final MapState<String, Long> recorded;
    private final List<Sweeps> all = new ArrayList<>();
    private @Nullable TimerService service;
    private int slot;

    public Timers(RuntimeContext runtime) {
        recorded = runtime.getMapState(new MapStateDescriptor<>("sweeps", String.class, Long.class));
    }

    /** Must come first whenever Flink calls the operator. */
    public void enter(int currentSlot, TimerService timerService) {
        slot = currentSlot;
        service = timerService;
    }

    int slot() {
        return slot;
    }

    public long clock() {
        return requireNonNull(service).currentWatermark();
    }

    public void wakeAt(long streamTime) {
        requireNonNull(service).registerEventTimeTimer(streamTime);
    }

    public void sweepWhatIsDue(long now) throws Exception {
        for (Sweeps sweeps : all) {
            sweeps.runIfDue(now);
        }
    }

    /** The name is stored in savepoints. */
    Sweeps sweeps(String name, Duration lifetime, Swept ledger) {
        Sweeps sweeps = new Sweeps(name, lifetime.toMillis(), ledger);
        all.add(sweeps);
        return sweeps;
    }

    /** Those of one ledger. */
    final class Sweeps {
        private final String name;
        private final long lifetime;
        private final long period;
        private final Swept ledger;
        private final long[] dueBySlot = new long[Slots.COUNT];

        private Sweeps(String name, long lifetime, Swept ledger) {
            this.name = name;
            this.lifetime = lifetime;
            this.period = Math.max(1, lifetime / SWEEPS_PER_LIFETIME);
            this.ledger = ledger;
            Arrays.fill(dueBySlot, NOT_LOADED);
        }

        boolean hasExpired(long entryTime, long now) {
            return entryTime + lifetime < now;
        }

        /** Comes before the entry is stored. A slot needs only its earliest sweep, because each asks for the next. */
        void requestFor(long entryTime) throws Exception {
            // Slots take turns over the period, so that no single watermark sweeps them all.
            long phase = period * slot / Slots.COUNT;
            long expiry = entryTime + lifetime;
            long sweep = expiry - Math.floorMod(expiry - phase, period) + period;
            if (sweep < due()) {
                dueBySlot[slot] = sweep;
                recorded.put(name, sweep);
                wakeAt(sweep);
            }
        }

        private void runIfDue(long now) throws Exception {
            if (due() <= now) {
                dueBySlot[slot] = NEVER;
                recorded.remove(name);
                ledger.sweep(now);
            }
        }

        private long due() throws Exception {
            if (dueBySlot[slot] == NOT_LOADED) {
                Long stored = recorded.get(name);
                // Entries without a record are from an older savepoint, which has a timer for them.
                dueBySlot[slot] = stored != null ? stored : ledger.isEmpty() ? NEVER : AT_NEXT_TIMER;
            }
            return dueBySlot[slot];
        }
    }
}
