package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.job.JobSettings;
import io.bidlake.job.state.Codec;
import io.bidlake.job.state.Ledger;
import io.bidlake.job.state.Timers;
import io.bidlake.openrtb.Identity;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.rules.Timed;
import io.bidlake.schemas.RejectReason;
import java.time.Duration;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** Rejects an impression, click or conversion whose identity was seen within the horizon, whatever else it says. */
public final class Deduplicate extends KeyedProcessFunction<Integer, Event, Notice> {
    private static final long serialVersionUID = 1L;

    private final JobSettings settings;
    private transient RowLayouts layouts;
    private transient Timers timers;
    private transient Counters accepted;
    private transient Counters duplicates;
    private transient Ledger<Codec.Nothing> seen;

    public Deduplicate(JobSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        layouts = settings.layouts(settings.openRegistry());
        timers = new Timers(getRuntimeContext());
        accepted = Counters.named("accepted", getRuntimeContext());
        duplicates = Counters.ofRejects(RejectReason.DUPLICATE, getRuntimeContext());
        seen = new Ledger<>(
                getRuntimeContext(), timers, "seen", settings.windows().horizon(), Codec.NOTHING);
    }

    @Override
    public void processElement(Event event, Context context, Collector<Notice> out) throws Exception {
        timers.enter(context.getCurrentKey(), context.timerService());
        if (isDuplicate(event)) {
            duplicates.add(event.source().kind());
            context.output(Event.ROWS, event.asDuplicate(layouts));
            return;
        }
        accepted.add(event.source().kind());
        seen.put(event.identityKey(), new Timed<>(event.time(), Codec.Nothing.SEEN));
        event.rows().subList(1, event.rows().size()).forEach(flag -> context.output(Event.ROWS, flag));
        out.collect(new Notice(
                requireNonNullElse(event.requestId(), event.id()),
                event.time(),
                event.time(),
                event.rows().get(0),
                false));
    }

    /** What the first release stored is known by its id alone. */
    private boolean isDuplicate(Event event) throws Exception {
        Duration horizon = settings.windows().horizon();
        return event.repeats(seen.get(event.identityKey()), horizon)
                || (event.fingerprint() != Identity.ID_ONLY && event.repeats(seen.get(event.key()), horizon));
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Notice> out) throws Exception {
        timers.enter(context.getCurrentKey(), context.timerService());
        timers.sweepWhatIsDue(time);
    }
}
