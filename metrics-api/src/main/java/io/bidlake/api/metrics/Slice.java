package io.bidlake.api.metrics;

import io.bidlake.api.query.Granularity;
import io.bidlake.schemas.Measures;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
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
                    + " OR sum(unpriced) <> 0 OR sum(unbillable_spend_usd) <> 0";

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

    Slice inGroup(List<@Nullable String> other) {
        return new Slice(start, resolution, other, sums);
    }
}
