package io.bidlake.job.billing;

import io.bidlake.openrtb.rows.Row;
import io.bidlake.openrtb.rows.RowLayout;
import io.bidlake.schemas.Measures;
import io.bidlake.schemas.MetricColumns;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A minute and a set of dimensions. */
record MetricKey(long minute, List<@Nullable String> dimensions) {
    static MetricKey of(Row event) {
        List<@Nullable String> values = new ArrayList<>(MetricColumns.DIMENSIONS.size());
        MetricColumns.DIMENSIONS.forEach(dimension -> values.add(event.text(MetricColumns.inFacts(dimension))));
        return new MetricKey(event.eventTime() - Math.floorMod(event.eventTime(), 60_000L), values);
    }

    Row toRow(RowLayout layout, Measures sums) {
        Row row = layout.newRow()
                .set("window_start", minute)
                .set("resolution", "DELTA")
                .set("impressions", sums.impressions())
                .set("clicks", sums.clicks())
                .set("conversions", sums.conversions())
                .set("unpriced", sums.unpriced())
                .set("spend_usd", sums.spend())
                .set("revenue_usd", sums.revenue());
        for (int index = 0; index < dimensions.size(); index++) {
            row.set(MetricColumns.DIMENSIONS.get(index), dimensions.get(index));
        }
        return row;
    }
}
