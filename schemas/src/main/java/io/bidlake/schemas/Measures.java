package io.bidlake.schemas;

import java.math.BigDecimal;

/** The counts and sums of the metrics. All are additive, so they can be summed in any order and in any place. */
public record Measures(
        long impressions, long clicks, long conversions, long unpriced, BigDecimal spend, BigDecimal revenue) {
    public static final Measures NONE = new Measures(0, 0, 0, 0, BigDecimal.ZERO, BigDecimal.ZERO);

    public Measures plus(Measures other) {
        return new Measures(
                impressions + other.impressions,
                clicks + other.clicks,
                conversions + other.conversions,
                unpriced + other.unpriced,
                spend.add(other.spend),
                revenue.add(other.revenue));
    }
}
