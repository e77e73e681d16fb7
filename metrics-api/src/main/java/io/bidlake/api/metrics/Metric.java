package io.bidlake.api.metrics;

import io.bidlake.schemas.Measures;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The figures that can be asked for. Sums are exact. A ratio is one of sums, and null where it would divide by zero. */
public enum Metric {
    IMPRESSIONS,
    CLICKS,
    CTR,
    SPEND,
    CPC,
    CPM,
    CONVERSIONS,
    CONVERSION_RATE,
    REVENUE,
    CPA,
    ROAS,
    UNPRICED,
    BILLABLE_SPEND,
    VIDEO_STARTS,
    VIDEO_COMPLETES,
    VIEWABLE_IMPRESSIONS;

    private static final int RATIO_SCALE = 9;

    private final String column = name().toLowerCase(Locale.ROOT);

    public @Nullable BigDecimal of(Measures sums) {
        return switch (this) {
            case IMPRESSIONS -> BigDecimal.valueOf(sums.impressions());
            case CLICKS -> BigDecimal.valueOf(sums.clicks());
            case CONVERSIONS -> BigDecimal.valueOf(sums.conversions());
            case UNPRICED -> BigDecimal.valueOf(sums.unpriced());
            case VIDEO_STARTS -> BigDecimal.valueOf(sums.videoStarts());
            case VIDEO_COMPLETES -> BigDecimal.valueOf(sums.videoCompletes());
            case VIEWABLE_IMPRESSIONS -> BigDecimal.valueOf(sums.viewableImpressions());
            case SPEND -> sums.spend().stripTrailingZeros();
            case BILLABLE_SPEND -> sums.spend().subtract(sums.unbillableSpend()).stripTrailingZeros();
            case REVENUE -> sums.revenue().stripTrailingZeros();
            case CTR -> ratio(BigDecimal.valueOf(sums.clicks()), BigDecimal.valueOf(sums.impressions()));
            case CPC -> ratio(sums.spend(), BigDecimal.valueOf(sums.clicks()));
            case CPM -> ratio(sums.spend().movePointRight(3), BigDecimal.valueOf(sums.impressions()));
            case CONVERSION_RATE -> ratio(BigDecimal.valueOf(sums.conversions()), BigDecimal.valueOf(sums.clicks()));
            case CPA -> ratio(sums.spend(), BigDecimal.valueOf(sums.conversions()));
            case ROAS -> ratio(sums.revenue(), sums.spend());
        };
    }

    public static Map<String, @Nullable BigDecimal> allOf(Measures sums) {
        Map<String, @Nullable BigDecimal> all = new LinkedHashMap<>();
        for (Metric metric : values()) {
            all.put(metric.column, metric.of(sums));
        }
        return all;
    }

    public static @Nullable BigDecimal ratio(BigDecimal dividend, BigDecimal divisor) {
        return divisor.signum() == 0
                ? null
                : dividend.divide(divisor, RATIO_SCALE, RoundingMode.HALF_EVEN).stripTrailingZeros();
    }

    @Override
    public String toString() {
        return column;
    }
}
