package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.job.auction.Facts;
import io.bidlake.job.auction.Timed;
import io.bidlake.job.state.Ledger;
import io.bidlake.job.state.Timers;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.openrtb.rows.RowLayouts;
import java.time.Duration;
import java.util.Optional;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** What the joins among notices share: parents in a ledger, and children that wait for them. */
abstract class NoticeJoin extends KeyedProcessFunction<Integer, Notice, Notice> {
    private static final long serialVersionUID = 1L;

    private final JobSettings settings;
    private final int depth;
    final Duration lifetime;
    private transient RowLayouts layouts;
    private transient Timers timers;
    transient Ledger parents;
    private transient Ledger drafts;
    transient WaitingRoom waiting;

    NoticeJoin(JobSettings settings, Duration lifetime, int depth) {
        this.settings = settings;
        this.lifetime = lifetime;
        this.depth = depth;
    }

    abstract void onNotice(Notice notice, Row row, Context context, Collector<Notice> out) throws Exception;

    /** Whether the notice has been sent on, as it must be at its last chance. */
    abstract boolean attempt(
            Notice notice, Row row, long now, boolean lastChance, Context context, Collector<Notice> out)
            throws Exception;

    @Override
    public final void open(OpenContext context) {
        layouts = settings.layouts(settings.openRegistry());
        timers = new Timers(getRuntimeContext());
        parents = new Ledger(getRuntimeContext(), timers, "parents", lifetime);
        drafts = new Ledger(getRuntimeContext(), timers, "drafts", draftLifetime());
        waiting = new WaitingRoom(
                getRuntimeContext(), timers, layouts, settings.windows().joinWait(), depth);
    }

    @Override
    public final void processElement(Notice notice, Context context, Collector<Notice> out) throws Exception {
        timers.enter(context.getCurrentKey(), context.timerService());
        onNotice(notice, layouts.decode(notice.row()), context, out);
    }

    @Override
    public final void onTimer(long time, OnTimerContext context, Collector<Notice> out) throws Exception {
        timers.enter(context.getCurrentKey(), context.timerService());
        timers.sweepWhatIsDue(time);
        waiting.onTimer(time, (notice, row, now, lastChance) -> attempt(notice, row, now, lastChance, context, out));
    }

    final void remember(Notice parent, Row row) throws Exception {
        (parent.isDraft() ? drafts : parents).put(parent.key(), new Timed(parent.readyAt(), Facts.of(row)));
    }

    final Optional<Facts> parent(Notice child, long asOf, boolean lastChance) throws Exception {
        Timed parent = parents.get(child.key());
        if (parent == null || !parent.isKnown(asOf, lifetime)) {
            Timed draft = lastChance ? drafts.get(child.key()) : null;
            parent = draft != null && draft.isKnown(asOf, draftLifetime()) ? draft : null;
        }
        return Optional.ofNullable(parent).map(found -> Facts.decode(found.facts()));
    }

    /** By then the notice itself has come. */
    private Duration draftLifetime() {
        return settings.windows().joinWait().plusMinutes(1);
    }
}
