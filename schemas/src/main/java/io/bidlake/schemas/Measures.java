package io.bidlake.schemas;

import java.math.BigDecimal;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * The counts and sums of the metrics. All are additive, so they can be summed in any order and in any place. The
 * unbillable ones are parts of the first six, which are gross. The last three count only what is billable.
 */
public record Measures(
        long impressions,
        long clicks,
        long conversions,
        long unpriced,
        BigDecimal spend,
        BigDecimal revenue,
        long unbillableImpressions,
        long unbillableClicks,
        BigDecimal unbillableSpend,
        long videoStarts,
        long videoCompletes,
        long viewableImpressions) {
    public static final Measures NONE = ofViews(0, 0, 0);

    /** Of events that may all be billed. */
    public Measures(
            long impressions, long clicks, long conversions, long unpriced, BigDecimal spend, BigDecimal revenue) {
        this(impressions, clicks, conversions, unpriced, spend, revenue, 0, 0, BigDecimal.ZERO, 0, 0, 0);
    }

    public static Measures ofViews(long starts, long completes, long viewable) {
        return new Measures(
                0, 0, 0, 0, BigDecimal.ZERO, BigDecimal.ZERO, 0, 0, BigDecimal.ZERO, starts, completes, viewable);
    }

    /** From the values of the metrics' columns, by name. */
    public static Measures of(Function<String, Number> column) {
        ToLongFunction<String> count = name -> column.apply(name).longValue();
        Function<String, BigDecimal> money =
                name -> column.apply(name) instanceof BigDecimal amount ? amount : BigDecimal.ZERO;
        return new Measures(
                count.applyAsLong("impressions"),
                count.applyAsLong("clicks"),
                count.applyAsLong("conversions"),
                count.applyAsLong("unpriced"),
                money.apply("spend_usd"),
                money.apply("revenue_usd"),
                count.applyAsLong("unbillable_impressions"),
                count.applyAsLong("unbillable_clicks"),
                money.apply("unbillable_spend_usd"),
                count.applyAsLong("video_starts"),
                count.applyAsLong("video_completes"),
                count.applyAsLong("viewable_impressions"));
    }

    /** In the order of {@link MetricColumns#MEASURES}. */
    public List<Number> values() {
        return List.of(
                impressions,
                clicks,
                conversions,
                unpriced,
                spend,
                revenue,
                unbillableImpressions,
                unbillableClicks,
                unbillableSpend,
                videoStarts,
                videoCompletes,
                viewableImpressions);
    }

    public Measures asUnbillable() {
        return new Measures(
                impressions, clicks, conversions, unpriced, spend, revenue, impressions, clicks, spend, 0, 0, 0);
    }

    public Measures negated() {
        return new Measures(
                -impressions,
                -clicks,
                -conversions,
                -unpriced,
                spend.negate(),
                revenue.negate(),
                -unbillableImpressions,
                -unbillableClicks,
                unbillableSpend.negate(),
                -videoStarts,
                -videoCompletes,
                -viewableImpressions);
    }

    public boolean isZero() {
        return values().stream().allMatch(measure -> measure.doubleValue() == 0);
    }

    public Measures plus(Measures other) {
        return new Measures(
                impressions + other.impressions,
                clicks + other.clicks,
                conversions + other.conversions,
                unpriced + other.unpriced,
                spend.add(other.spend),
                revenue.add(other.revenue),
                unbillableImpressions + other.unbillableImpressions,
                unbillableClicks + other.unbillableClicks,
                unbillableSpend.add(other.unbillableSpend),
                videoStarts + other.videoStarts,
                videoCompletes + other.videoCompletes,
                viewableImpressions + other.viewableImpressions);
    }
}
