package io.bidlake.schemas;

import java.math.BigDecimal;
import java.util.stream.LongStream;

/**
 * The counts and sums of the metrics. All are additive, so they can be summed in any order and in any place. The
 * unbillable ones are parts of the others, which are gross.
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
        BigDecimal unbillableSpend) {
    public static final Measures NONE = new Measures(0, 0, 0, 0, BigDecimal.ZERO, BigDecimal.ZERO);

    /** Of events that may all be billed. */
    public Measures(
            long impressions, long clicks, long conversions, long unpriced, BigDecimal spend, BigDecimal revenue) {
        this(impressions, clicks, conversions, unpriced, spend, revenue, 0, 0, BigDecimal.ZERO);
    }

    public Measures asUnbillable() {
        return new Measures(impressions, clicks, conversions, unpriced, spend, revenue, impressions, clicks, spend);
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
                unbillableSpend.negate());
    }

    public boolean isZero() {
        return LongStream.of(
                        impressions,
                        clicks,
                        conversions,
                        unpriced,
                        spend.signum(),
                        revenue.signum(),
                        unbillableImpressions,
                        unbillableClicks,
                        unbillableSpend.signum())
                .allMatch(measure -> measure == 0);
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
                unbillableSpend.add(other.unbillableSpend));
    }
}
