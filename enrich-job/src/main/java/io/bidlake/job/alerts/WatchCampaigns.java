package io.bidlake.job.alerts;

import static io.bidlake.job.alerts.CampaignHistory.DAY;
import static io.bidlake.job.alerts.CampaignHistory.MINUTE;

import io.bidlake.job.JobSettings;
import io.bidlake.job.files.WatchedFile;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.settings.Budgets;
import java.io.IOException;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** Judges each campaign's minutes as the clock passes them. A campaign's state is freed two days after its last event. */
public final class WatchCampaigns extends KeyedProcessFunction<String, Activity, EncodedRow> {
    private static final long serialVersionUID = 1L;

    private final JobSettings settings;
    /** From a minute's start to its judging: the minute, its events' wait for their parents, and some for slow producers. */
    private final long delay;

    private transient RowLayouts layouts;
    private transient Supplier<Budgets> budgets;
    private transient ValueState<byte[]> histories;
    private transient long newestMinute;

    public WatchCampaigns(JobSettings settings) {
        this.settings = settings;
        this.delay =
                MINUTE + (settings.windows().joinWait().toMillis() / Activity.STEP_MILLIS + 3) * Activity.STEP_MILLIS;
    }

    @Override
    public void open(OpenContext context) {
        layouts = settings.layouts(settings.openRegistry());
        budgets = WatchedFile.of(settings.files().budgets(), Budgets::parse, Budgets.NONE);
        histories = getRuntimeContext().getState(new ValueStateDescriptor<>("history", byte[].class));
    }

    @Override
    public void processElement(Activity activity, Context context, Collector<EncodedRow> out) throws IOException {
        long clock = Math.max(0, context.timerService().currentWatermark());
        long openMinute =
                clock == Long.MAX_VALUE ? activity.minute() : Math.floorDiv(clock - delay, MINUTE) * MINUTE + MINUTE;
        CampaignHistory history = CampaignHistory.of(histories.value());
        history.add(activity, openMinute, budgets.get()).ifPresent(alert -> emit(alert, context, out));
        histories.update(history.toBytes());
        if (activity.kind() == Activity.Kind.CORRECTION) {
            // Only to forget its day. After a restore the clock is unknown, and its minute would be judged again.
            long forgotten = CampaignHistory.dayOf(Math.max(activity.minute(), openMinute)) + 2 * DAY;
            context.timerService().registerEventTimeTimer(forgotten + delay);
        } else {
            newestMinute = Math.max(newestMinute, Math.max(openMinute, activity.minute()));
            context.timerService().registerEventTimeTimer(Math.max(activity.minute(), openMinute) + delay);
        }
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<EncodedRow> out) throws IOException {
        // After a change of the wait, timers that were restored are off the grid.
        long minute = Math.floorDiv(time - delay, MINUTE) * MINUTE;
        if (context.timerService().currentWatermark() == Long.MAX_VALUE && minute >= newestMinute) {
            return; // The input has ended, and the minutes after it are not known to be empty.
        }
        CampaignHistory history = CampaignHistory.of(histories.value());
        history.close(minute).forEach(alert -> emit(alert, context, out));
        OptionalLong next = history.nextAfter(minute);
        if (next.isPresent()) {
            histories.update(history.toBytes());
            context.timerService().registerEventTimeTimer(next.getAsLong() + delay);
        } else {
            histories.clear();
        }
    }

    private void emit(Alert alert, Context context, Collector<EncodedRow> out) {
        out.collect(alert.toRow(layouts.shipped(Dataset.ALERTS), context.getCurrentKey())
                .encode());
    }
}
