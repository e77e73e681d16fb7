package io.bidlake.job.billing;

import io.bidlake.job.JobSettings;
import io.bidlake.job.alerts.Activity;
import io.bidlake.job.funnel.Counters;
import io.bidlake.job.funnel.Notice;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.rules.Billability;
import io.bidlake.rules.MetricKey;
import io.bidlake.rules.Pricing;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Measures;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.ExchangeRates;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Prices and judges joined events, and sums them into metric deltas. The sums go out ahead of every checkpoint, so they commit
 * with their events and need no state. Any task can sum any campaign, so a hot one is no hot spot.
 */
public final class Bill extends AbstractStreamOperator<EncodedRow>
        implements OneInputStreamOperator<Notice, EncodedRow> {
    public static final OutputTag<Activity> ACTIVITY = new OutputTag<>("activity", TypeInformation.of(Activity.class));

    private static final long serialVersionUID = 1L;
    private static final int MAX_PENDING_SUMS = 50_000;

    private record CampaignMinute(String campaign, @Nullable String advertiser, long minute, boolean late) {}

    private final JobSettings settings;
    private transient RowLayouts layouts;
    private transient Counters unmatched;
    private transient Supplier<ExchangeRates> rates;
    private transient Supplier<BillingFile> billing;
    private transient Map<MetricKey, Measures> deltas;
    private transient Map<CampaignMinute, Measures> activity;
    private transient long activityFlushedAt;

    public Bill(JobSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open() {
        layouts = settings.layouts(settings.openRegistry());
        rates = RatesFile.watch(settings);
        billing = BillingFile.watch(settings);
        unmatched = Counters.named("unmatched", getRuntimeContext());
        deltas = new HashMap<>();
        activity = new HashMap<>();
    }

    @Override
    public void processElement(StreamRecord<Notice> notice) {
        Row row = layouts.decode(notice.getValue().row());
        BillingPolicy policy = billing.get().policy();
        Pricing.price(row, rates.get(), policy.defaultCurrency());
        Billability.judge(row, policy.reasons(), Set.of());
        output.collect(new StreamRecord<>(row.encode()));
        if (Boolean.FALSE.equals(row.get(Column.IS_MATCHED))) {
            unmatched.add(RawTopic.valueOf(row.dataset().name()));
        }
        Measures measures = Pricing.measures(row);
        if (measures.isZero()) {
            return;
        }
        MetricKey key = MetricKey.of(row);
        deltas.merge(key, measures, Measures::plus);
        if (row.dataset() != Dataset.TRACKING_EVENTS && row.get(Column.CAMPAIGN_ID) instanceof String campaign) {
            activity.merge(
                    new CampaignMinute(campaign, row.text(Column.ADVERTISER_ID), key.minute(), row.is(Column.IS_LATE)),
                    measures,
                    Measures::plus);
        }
        if (deltas.size() >= MAX_PENDING_SUMS) {
            flush();
        }
    }

    /** Alerts judge a minute when the clock passes a step, so they must have its activity before that. */
    @Override
    public void processWatermark(Watermark mark) throws Exception {
        long step = Math.floorDiv(mark.getTimestamp(), Activity.STEP_MILLIS);
        if (step != activityFlushedAt) {
            activityFlushedAt = step;
            flushActivity();
        }
        super.processWatermark(mark);
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpointId) {
        flush();
    }

    @Override
    public void finish() {
        flush();
    }

    private void flush() {
        deltas.forEach((key, sums) -> output.collect(new StreamRecord<>(
                key.toRow(layouts.shipped(Dataset.METRIC_DELTAS), sums).encode())));
        deltas.clear();
        flushActivity();
    }

    private void flushActivity() {
        activity.forEach((key, sums) -> output.collect(
                ACTIVITY,
                new StreamRecord<>(new Activity(
                        key.campaign(),
                        key.advertiser(),
                        key.minute(),
                        key.late() ? Activity.Kind.LATE : Activity.Kind.ON_TIME,
                        sums.impressions(),
                        sums.clicks(),
                        sums.spend().doubleValue(),
                        sums.spend().subtract(sums.unbillableSpend()).doubleValue()))));
        activity.clear();
    }
}
