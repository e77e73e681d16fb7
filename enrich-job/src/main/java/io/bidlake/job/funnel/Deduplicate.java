package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.job.openrtb.Outcome;
import io.bidlake.job.rows.RowLayouts;
import io.bidlake.job.state.Ledger;
import io.bidlake.schemas.RejectReason;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** Rejects an event whose id was seen within the horizon. */
public final class Deduplicate extends KeyedProcessFunction<Integer, Event, Event> {
    private static final long serialVersionUID = 1L;

    private final JobSettings settings;
    private transient RowLayouts layouts;
    private transient Ledger seen;

    public Deduplicate(JobSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        layouts = settings.layouts(settings.openRegistry());
        seen = new Ledger(getRuntimeContext(), "seen", settings.horizon());
    }

    @Override
    public void processElement(Event event, Context context, Collector<Event> out) throws Exception {
        String key = event.source().kind() + event.id();
        Ledger.Entry earlier = seen.get(key);
        if (earlier != null
                && Math.abs(event.time() - earlier.time()) <= settings.horizon().toMillis()) {
            context.output(
                    Event.ROWS,
                    new Outcome.Rejected(
                                    RejectReason.DUPLICATE,
                                    "the id was seen before",
                                    event.receivedAt(),
                                    event.id(),
                                    null)
                            .toRow(layouts, event.source())
                            .encode());
            return;
        }
        seen.put(key, new Ledger.Entry(event.time(), new byte[0]), context);
        event.rows().forEach(row -> context.output(Event.ROWS, row));
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Event> out) throws Exception {
        seen.onTimer(time, context);
    }
}
