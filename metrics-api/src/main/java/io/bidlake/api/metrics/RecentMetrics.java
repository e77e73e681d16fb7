package io.bidlake.api.metrics;

import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Select;
import io.bidlake.api.query.Trino;
import io.bidlake.schemas.Measures;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every campaign's minutes of the last hour, by some dimensions. One query brings it for all callers. */
public record RecentMetrics(List<Dimension> dimensions, Map<Optional<String>, List<Slice>> byCampaign) {
    /** Those of every copy, and in this order the first. */
    static final List<Dimension> ALWAYS = List.of(Dimension.CAMPAIGN_ID, Dimension.ADVERTISER_ID);

    private static final Duration SPAN = Duration.ofMinutes(65);
    private static final int MAX_DETAILED_ROWS = 100_000;

    /** By campaign alone, and with the rest of the day as one sum. */
    static RecentMetrics withToday(Trino trino) {
        Instant now = Instant.now();
        Instant since = Granularity.MINUTE.floor(now.minus(SPAN));
        Instant start = Collections.min(List.of(since, Granularity.DAY.floor(now)));
        return load(trino, ALWAYS, select(ALWAYS, start, since));
    }

    /** Empty if that makes too many rows. */
    static Optional<RecentMetrics> detailed(Trino trino, List<Dimension> dimensions) {
        Instant since = Granularity.MINUTE.floor(Instant.now().minus(SPAN));
        return Optional.of(load(
                        trino, dimensions, select(dimensions, since, since).add("LIMIT " + (MAX_DETAILED_ROWS + 1))))
                .filter(copy -> copy.size() <= MAX_DETAILED_ROWS);
    }

    private static Select select(List<Dimension> dimensions, Instant start, Instant minutesSince) {
        String columns = dimensions.stream().map(Dimension::column).collect(Collectors.joining(", "));
        return new Select()
                .add(
                        "SELECT CAST(to_unixtime(CASE WHEN window_start >= ? THEN window_start ELSE ? END) AS bigint),",
                        minutesSince,
                        start)
                .add(Slice.COLUMNS + ", " + columns)
                .add(
                        "FROM db.all_metric_deltas WHERE window_start >= ? GROUP BY 1, 2, " + columns
                                + Slice.HAVING_EVENTS,
                        start);
    }

    private static RecentMetrics load(Trino trino, List<Dimension> dimensions, Select select) {
        return new RecentMetrics(
                dimensions,
                trino.query(select, row -> Slice.read(row, dimensions.size())).stream()
                        .collect(Collectors.groupingBy(
                                slice -> Optional.ofNullable(slice.group().get(0)))));
    }

    /** With a minute to spare, since the copy at hand may be that old. */
    static boolean covers(MetricQuery query) {
        return query.range().from().isAfter(Instant.now().minus(SPAN).plusSeconds(60));
    }

    /** Those that a copy needs to answer it. */
    static List<Dimension> dimensionsFor(MetricQuery query) {
        return Stream.of(ALWAYS, query.groups(), query.filters().keySet())
                .flatMap(Collection::stream)
                .distinct()
                .sorted()
                .toList();
    }

    int size() {
        return byCampaign.values().stream().mapToInt(List::size).sum();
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
        Stream<Slice> slices = campaign == null
                ? byCampaign.values().stream().flatMap(List::stream)
                : byCampaign.getOrDefault(Optional.of(campaign), List.of()).stream();
        for (Map.Entry<Dimension, String> filter : filters.entrySet()) {
            slices = slices.filter(slice -> filter.getValue().equals(valueOf(filter.getKey(), slice)));
        }
        return slices.filter(slice -> !slice.start().isBefore(start));
    }

    private @Nullable String valueOf(Dimension dimension, Slice slice) {
        return slice.group().get(dimensions.indexOf(dimension));
    }
}
