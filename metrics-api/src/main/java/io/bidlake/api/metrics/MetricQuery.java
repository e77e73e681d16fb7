package io.bidlake.api.metrics;

import io.bidlake.api.Refusal;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Select;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A question about the metrics. Its range is of whole periods, so that those who ask in one minute ask the same.
 *
 * @param zone the one whose days are meant
 */
public record MetricQuery(
        Range range, Granularity granularity, List<Dimension> groups, Map<Dimension, String> filters, ZoneId zone) {
    public static final int MAX_ROWS = 50_000;

    public MetricQuery {
        range = range.widenedTo(granularity, zone);
        zone = granularity == Granularity.DAY ? zone : ZoneOffset.UTC;
    }

    boolean hasLocalDays() {
        return !zone.equals(ZoneOffset.UTC);
    }

    MetricQuery over(Range other) {
        return new MetricQuery(other, granularity, groups, filters, zone);
    }

    /** Whether it could take several advertisers' campaigns of one id for one. */
    boolean mayMixAdvertisers() {
        return names(Dimension.CAMPAIGN_ID) && !names(Dimension.ADVERTISER_ID);
    }

    private boolean names(Dimension dimension) {
        return groups.contains(dimension) || filters.containsKey(dimension);
    }

    /** The same question with the advertiser as its last group. */
    MetricQuery byAdvertiser() {
        return new MetricQuery(
                range,
                granularity,
                Stream.concat(groups.stream(), Stream.of(Dimension.ADVERTISER_ID))
                        .toList(),
                filters,
                zone);
    }

    /** The same question without its campaign. */
    MetricQuery forAnyCampaign() {
        Map<Dimension, String> others = new HashMap<>(filters);
        others.remove(Dimension.CAMPAIGN_ID);
        return new MetricQuery(range, granularity, groups, others, zone);
    }

    /** For those campaigns, whose ids then follow the groups; or for all together, if there are none. */
    Select select(Set<String> campaigns, int limit) {
        Select select = new Select().add("SELECT CAST(to_unixtime(");
        if (granularity == Granularity.TOTAL) {
            // Only the first day and the last can have periods that reach beyond the range.
            Instant firstDay = Granularity.DAY.floor(range.from());
            Instant secondDay = firstDay.plus(Duration.ofDays(1));
            Instant lastDay = Granularity.DAY.floor(range.to().minusNanos(1));
            select.add(
                    "CASE WHEN window_start < ? THEN ? WHEN window_start >= ? THEN ? ELSE ? END",
                    secondDay,
                    firstDay,
                    lastDay,
                    lastDay,
                    secondDay);
        } else if (hasLocalDays()) {
            select.add("date_trunc('DAY', at_timezone(window_start, ?))", zone);
        } else {
            select.add("date_trunc('" + granularity + "', window_start)");
        }
        List<String> columns = Stream.concat(
                        groups.stream(), campaigns.isEmpty() ? Stream.of() : Stream.of(Dimension.CAMPAIGN_ID))
                .map(dimension -> ", " + dimension.column())
                .toList();
        select.add(") AS bigint), " + Slice.COLUMNS + String.join("", columns) + " FROM db.all_metric_deltas WHERE")
                .within("window_start", range.widenedTo(Granularity.DAY, Granularity.MINUTE))
                .add(
                        "AND (window_start >= ? OR resolution = 'DAY' OR (resolution = 'HOUR' AND window_start >= ?))",
                        range.from(),
                        Granularity.HOUR.floor(range.from()));
        filters.forEach((dimension, value) -> select.add("AND " + dimension.column() + " = ?", value));
        if (!campaigns.isEmpty()) {
            select.add("AND campaign_id IN (?" + ", ?".repeat(campaigns.size() - 1) + ")", campaigns.toArray());
        }
        return select.add("GROUP BY 1, 2" + String.join("", columns) + Slice.HAVING_EVENTS + " LIMIT " + limit);
    }

    public static Refusal tooManyRows() {
        return Refusal.ofParameter(
                "group_by",
                "and the range give more than " + MAX_ROWS
                        + " rows; ask for fewer groups, a shorter range or a coarser granularity");
    }
}
