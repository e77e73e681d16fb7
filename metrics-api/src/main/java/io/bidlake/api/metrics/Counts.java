package io.bidlake.api.metrics;

import io.bidlake.schemas.Measures;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The events that an answer counts. */
public enum Counts {
    GROSS,
    BILLABLE;

    /** The metrics do not tell which conversions are billable, so their ratios stay gross on both sides. */
    public @Nullable BigDecimal of(Metric metric, Measures sums) {
        boolean staysGross =
                List.of(Metric.CONVERSION_RATE, Metric.CPA, Metric.ROAS).contains(metric);
        return metric.of(this == GROSS || staysGross ? sums : sums.billable());
    }
}
