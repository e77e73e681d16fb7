package io.bidlake.api.metrics;

import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Trino;
import io.bidlake.schemas.Measures;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every campaign's minutes of the last hour, and the rest of its day as one sum. One query brings it for all callers. */
public record RecentMetrics(Map<Optional<String>, List<Slice>> byCampaign) {
    private static final Duration SPAN = Duration.ofMinutes(65);
    private static final List<Dimension> DIMENSIONS = List.of(Dimension.CAMPAIGN_ID, Dimension.ADVERTISER_ID);

    static RecentMetrics load(Trino trino) {
        Instant now = Instant.now();
        Instant since = Granularity.MINUTE.floor(now.minus(SPAN));
        Instant start = Collections.min(List.of(since, Granularity.DAY.floor(now)));
        Select select = new Select()
                .add(
                        "SELECT CAST(to_unixtime(CASE WHEN window_start >= ? THEN window_start ELSE ? END) AS bigint), "
                                + Slice.COLUMNS
                                + ", campaign_id, advertiser_id FROM db.metric_deltas WHERE window_start >= ? GROUP BY 1, 2, campaign_id, advertiser_id",
                        since,
                        start,
                        start);
        return new RecentMetrics(trino.query(select, row -> Slice.read(row, DIMENSIONS.size())).stream()
                .collect(Collectors.groupingBy(
                        slice -> Optional.ofNullable(slice.group().get(0)))));
    }

    /** With a minute to spare, since the copy at hand may be that old. */
    static boolean canAnswer(MetricQuery query) {
        return DIMENSIONS.containsAll(query.groups())
                && DIMENSIONS.containsAll(query.filters().keySet())
                && query.range().from().isAfter(Instant.now().minus(SPAN).plusSeconds(60));
    }

    List<Slice> slices(MetricQuery query) {
        return matching(query.range().from(), query.filters())
                .filter(slice -> slice.start().isBefore(query.range().to()))
                .map(slice -> slice.inGroup(query.groups().stream()
                        .map(dimension -> valueOf(dimension, slice))
                        .toList()))
                .toList();
    }

    /** From today's start, or from a minute of the last hour. */
    public Measures sumSince(Instant start, Map<Dimension, String> filters) {
        return matching(start, filters).map(Slice::sums).reduce(Measures.NONE, Measures::plus);
    }

    private Stream<Slice> matching(Instant start, Map<Dimension, String> filters) {
        String campaign = filters.get(Dimension.CAMPAIGN_ID);
        String advertiser = filters.get(Dimension.ADVERTISER_ID);
        return (campaign == null
                        ? byCampaign.values().stream().flatMap(List::stream)
                        : byCampaign.getOrDefault(Optional.of(campaign), List.of()).stream())
                .filter(slice -> !slice.start().isBefore(start)
                        && (advertiser == null || advertiser.equals(valueOf(Dimension.ADVERTISER_ID, slice))));
    }

    private static @Nullable String valueOf(Dimension dimension, Slice slice) {
        return slice.group().get(DIMENSIONS.indexOf(dimension));
    }
}
