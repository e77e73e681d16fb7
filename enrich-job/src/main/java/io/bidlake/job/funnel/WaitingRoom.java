package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.job.state.Timers;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.rules.Binary;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.schemas.rows.Row;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;

/**
 * Holds notices until the stream's clock has reached them, and then offers them once a second until they find their
 * parents or their wait is over. Joins look only at what is known by the time of the offer, so the result does not
 * depend on which topic happens to be read faster. A notice's state is freed when it leaves.
 */
final class WaitingRoom {
    static final long STEP = 1_000;

    /** When a notice is offered to its join, and whether that is its first or last chance. */
    record Turn(long now, boolean isFirst, boolean isLast) {}

    private record Held(Notice notice, boolean wasOffered) {}

    /** A join's try at one notice. */
    @FunctionalInterface
    interface Attempt {
        /** Whether the notice has been sent on, as it must be at its last chance. */
        boolean run(Notice notice, Row row, Turn turn) throws Exception;
    }

    private final MapState<Long, Integer> counts;
    private final MapState<String, byte[]> notices;
    private final Timers timers;
    private final RowLayouts layouts;
    private final long wait;

    /** The depth is how many joins come before this one. Their parents may have waited too, so each adds a step. */
    WaitingRoom(RuntimeContext runtime, Timers timers, RowLayouts layouts, Duration wait, int depth) {
        this.counts = runtime.getMapState(new MapStateDescriptor<>("waiting-counts", Long.class, Integer.class));
        this.notices = runtime.getMapState(new MapStateDescriptor<>("waiting", String.class, byte[].class));
        this.timers = timers;
        this.layouts = layouts;
        this.wait = wait.toMillis() + depth * STEP;
    }

    void add(Notice notice) throws Exception {
        hold(notice, notice.readyAt(), false);
    }

    /** For a notice that any parent up to the end of its wait could change. */
    void addUntilLastChance(Notice notice) throws Exception {
        hold(notice, Math.max(notice.readyAt(), notice.time() + wait), false);
    }

    void onTimer(long time, Attempt attempt) throws Exception {
        int count = requireNonNullElse(counts.get(time), 0);
        List<Held> due = new ArrayList<>(count);
        for (int index = 0; index < count; index++) {
            read(notices.get(time + "/" + index), due);
            notices.remove(time + "/" + index);
        }
        if (count > 0) {
            counts.remove(time);
        }
        // Clicks go before the conversions that may follow from them. The sort is stable, so drafts stay ahead.
        due.sort(Comparator.comparing(held -> held.notice().row().dataset() == Dataset.CONVERSIONS));
        for (Held held : due) {
            Notice notice = held.notice();
            Turn turn = new Turn(time, !held.wasOffered(), time >= notice.time() + wait);
            if (!attempt.run(notice, layouts.decode(notice.row()), turn)) {
                hold(notice, time + STEP, true);
            }
        }
    }

    private static void read(byte[] stored, List<Held> into) {
        Binary.readAll(stored, in -> {
            Notice notice = new Notice(
                    in.readString(),
                    in.readLong(),
                    in.readLong(),
                    new EncodedRow(Dataset.valueOf(in.readString()), in.readByteArray()),
                    false);
            // Older savepoints lack the flag, which at worst sends a draft twice.
            into.add(new Held(notice, in.position() < stored.length && in.readBoolean()));
        });
    }

    /** This layout is stored in savepoints. */
    private void hold(Notice notice, long until, boolean wasOffered) throws Exception {
        long due = until + Math.floorMod(-until, STEP);
        int count = requireNonNullElse(counts.get(due), 0);
        notices.put(due + "/" + count, Binary.write(out -> {
            out.writeString(notice.key());
            out.writeLong(notice.time());
            out.writeLong(notice.readyAt());
            out.writeString(notice.row().dataset().name());
            out.writeBytes(notice.row().framed());
            out.writeBoolean(wasOffered);
        }));
        counts.put(due, count + 1);
        if (count == 0) {
            timers.wakeAt(due);
        }
    }
}
