package io.bidlake.api.metrics;

import io.bidlake.api.query.Granularity;
import io.bidlake.schemas.Measures;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.apache.iceberg.data.Record;
import org.jspecify.annotations.Nullable;

/** The sums of one period and one group. */
public record Slice(Instant start, Granularity resolution, List<@Nullable String> group, Measures sums) {
    /** The columns that {@link #read} takes after the start, up to the group's. */
    static final String COLUMNS =
            "CASE resolution WHEN 'DELTA' THEN 'MINUTE' ELSE resolution END, sum(impressions), sum(clicks), sum(conversions), sum(unpriced), sum(spend_usd), sum(revenue_usd),"
                    + " sum(unbillable_impressions), sum(unbillable_clicks), coalesce(sum(unbillable_spend_usd), 0)";

    /** Settlement leaves deltas that cancel out where it has moved events away. */
    static final String HAVING_EVENTS =
            " HAVING sum(impressions) <> 0 OR sum(clicks) <> 0 OR sum(conversions) <> 0 OR sum(spend_usd) <> 0 OR sum(revenue_usd) <> 0"
                    + " OR sum(unpriced) <> 0 OR sum(unbillable_spend_usd) <> 0 OR sum(unbillable_impressions) <> 0 OR sum(unbillable_clicks) <> 0";

    private static final int FIRST_GROUP_COLUMN = 12;

    static Slice read(ResultSet row, int dimensions) throws SQLException {
        List<@Nullable String> group = new ArrayList<>(dimensions);
        for (int index = 0; index < dimensions; index++) {
            group.add(row.getString(FIRST_GROUP_COLUMN + index));
        }
        return new Slice(
                Instant.ofEpochSecond(row.getLong(1)),
                Granularity.valueOf(row.getString(2)),
                group,
                new Measures(
                        row.getLong(3),
                        row.getLong(4),
                        row.getLong(5),
                        row.getLong(6),
                        row.getBigDecimal(7),
                        row.getBigDecimal(8),
                        row.getLong(9),
                        row.getLong(10),
                        row.getBigDecimal(11)));
    }

    /** From a row of the metrics. As in their view, a column that the table lacks is null. */
    static Slice of(Record row, List<Dimension> dimensions) {
        ToLongFunction<String> count = name -> row.getField(name) instanceof Long number ? number : 0;
        Function<String, BigDecimal> money =
                name -> row.getField(name) instanceof BigDecimal amount ? amount : BigDecimal.ZERO;
        return new Slice(
                ((OffsetDateTime) row.getField("window_start")).toInstant(),
                row.getField("resolution") instanceof String name && !name.equals("DELTA")
                        ? Granularity.valueOf(name)
                        : Granularity.MINUTE,
                dimensions.stream()
                        .<@Nullable String>map(
                                dimension -> row.getField(dimension.column()) instanceof String text ? text : null)
                        .toList(),
                new Measures(
                        count.applyAsLong("impressions"),
                        count.applyAsLong("clicks"),
                        count.applyAsLong("conversions"),
                        count.applyAsLong("unpriced"),
                        money.apply("spend_usd"),
                        money.apply("revenue_usd"),
                        count.applyAsLong("unbillable_impressions"),
                        count.applyAsLong("unbillable_clicks"),
                        money.apply("unbillable_spend_usd")));
    }

    boolean hasEvents() {
        return LongStream.of(
                        sums.impressions(),
                        sums.clicks(),
                        sums.conversions(),
                        sums.unpriced(),
                        sums.unbillableImpressions(),
                        sums.unbillableClicks(),
                        sums.spend().signum(),
                        sums.revenue().signum(),
                        sums.unbillableSpend().signum())
                .anyMatch(sum -> sum != 0);
    }

    Slice with(Measures other) {
        return new Slice(start, resolution, group, other);
    }

    Slice inPeriod(Instant otherStart, Granularity otherResolution) {
        return new Slice(otherStart, otherResolution, group, sums);
    }

    Slice inGroup(List<@Nullable String> other) {
        return new Slice(start, resolution, other, sums);
    }
}
