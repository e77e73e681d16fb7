package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.job.state.Timers;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.schemas.rows.Row;
import java.time.Duration;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** What the joins among notices share: children that wait for their parents. */
abstract class NoticeJoin extends KeyedProcessFunction<Integer, Notice, Notice> {
    private static final long serialVersionUID = 1L;

    final JobSettings settings;
    private final int depth;
    final Duration lifetime;
    private transient RowLayouts layouts;
    transient Timers timers;

    transient WaitingRoom waiting;

    NoticeJoin(JobSettings settings, Duration lifetime, int depth) {
        this.settings = settings;
        this.lifetime = lifetime;
        this.depth = depth;
    }

    abstract void onNotice(Notice notice, Row row, Context context, Collector<Notice> out) throws Exception;

    /** Whether the notice has been sent on, as it must be at its last chance. */
    abstract boolean attempt(Notice notice, Row row, WaitingRoom.Turn turn, Context context, Collector<Notice> out)
            throws Exception;

    @Override
    public void open(OpenContext context) {
        layouts = settings.layouts(settings.openRegistry());
        timers = new Timers(getRuntimeContext());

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
        waiting.onTimer(time, (notice, row, turn) -> attempt(notice, row, turn, context, out));
    }
}
