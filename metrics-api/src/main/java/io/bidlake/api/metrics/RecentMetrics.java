package io.bidlake.api.metrics;

import io.bidlake.api.query.Trino;
import io.bidlake.schemas.Measures;
import io.bidlake.services.sql.Query;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every campaign's recent periods, by some dimensions. One thread may add to it while others read. */
final class RecentMetrics {
    /** Those of every copy, and in this order the first. */
    static final List<Dimension> ALWAYS = List.of(Dimension.CAMPAIGN_ID, Dimension.ADVERTISER_ID);

    static final Query ALL_ROWS = Query.of("SELECT * FROM db.all_metric_deltas");

    private static final int MAX_DETAILED_ROWS = 100_000;

    private final List<Dimension> dimensions;
    private final Periods periods;
    private final Map<Optional<String>, List<Slice>> byCampaign = new ConcurrentHashMap<>();

    RecentMetrics(List<Dimension> dimensions, Periods periods) {
        this.dimensions = dimensions;
        this.periods = periods;
    }

    /** The last hour's minutes. Empty if that makes too many rows. */
    static Optional<RecentMetrics> detailed(Trino trino, List<Dimension> dimensions) {
        RecentMetrics copy = new RecentMetrics(dimensions, Periods.forDaysIn(List.of(), Instant.now()));
        List<Slice> slices = trino.query(
                copy.periods.select(ALL_ROWS, dimensions).add("LIMIT " + (MAX_DETAILED_ROWS + 1)),
                row -> Slice.read(row, dimensions.size()));
        copy.add(slices);
        return slices.size() <= MAX_DETAILED_ROWS ? Optional.of(copy) : Optional.empty();
    }

    Periods periods() {
        return periods;
    }

    /** Each campaign changes at one stroke, so that a reader never sees half of a correction. */
    void add(List<Slice> more) {
        more.stream()
                .collect(Collectors.groupingBy(
                        slice -> Optional.ofNullable(slice.group().get(0))))
                .forEach((campaign, slices) -> add(campaign, slices));
    }

    private void add(Optional<String> campaign, List<Slice> more) {
        List<Slice> all = new ArrayList<>(byCampaign.getOrDefault(campaign, List.of()));
        more.forEach(slice -> merge(all, slice));
        if (all.isEmpty()) {
            byCampaign.remove(campaign);
        } else {
            byCampaign.put(campaign, List.copyOf(all));
        }
    }

    private void merge(List<Slice> all, Slice slice) {
        Instant start = periods.startOf(slice.start());
        if (start == null) {
            return;
        }
        List<@Nullable String> group = slice.group();
        Measures sums = Measures.NONE;
        for (int index = all.size() - 1; index >= 0; index--) {
            Slice known = all.get(index);
            if (known.group().equals(group)) {
                // One list for all of a group's periods takes far less memory.
                group = known.group();
                if (known.start().equals(start) && known.resolution() == slice.resolution()) {
                    sums = all.remove(index).sums();
                    break;
                }
            }
        }
        Slice sum = new Slice(start, slice.resolution(), group, sums.plus(slice.sums()));
        if (sum.hasEvents()) {
            all.add(sum);
        }
    }

    /** A copy in periods that are no finer than these, and start no earlier. */
    RecentMetrics in(Periods coarser) {
        RecentMetrics copy = new RecentMetrics(dimensions, coarser);
        byCampaign.forEach(copy::add);
        return copy;
    }

    /** With a minute to spare, since the copy at hand may be that old. */
    static boolean covers(MetricQuery query) {
        return query.range().from().isAfter(Instant.now().minus(Periods.SPAN).plusSeconds(60));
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

    /** From the start of one of its periods. */
    Measures sumSince(Instant start, Map<Dimension, String> filters) {
        return matching(start, filters).map(Slice::sums).reduce(Measures.NONE, Measures::plus);
    }

    /** Those who have used the campaign's id since then, if there are several. */
    List<String> mixedAdvertisers(Instant start, Map<Dimension, String> filters) {
        Set<String> advertisers = new TreeSet<>();
        matching(start, filters).forEach(slice -> {
            String advertiser = valueOf(Dimension.ADVERTISER_ID, slice);
            if (advertiser != null) {
                advertisers.add(advertiser);
            }
        });
        return advertisers.size() > 1 ? List.copyOf(advertisers) : List.of();
    }

    private Stream<Slice> matching(Instant start, Map<Dimension, String> filters) {
        String campaign = filters.get(Dimension.CAMPAIGN_ID);
        Stream<Slice> slices = campaign == null
                ? byCampaign.values().stream().flatMap(List::stream)
                : byCampaign.getOrDefault(Optional.of(campaign), List.of()).stream();
        return slices.filter(slice -> !slice.start().isBefore(start) && passes(slice, filters));
    }

    private boolean passes(Slice slice, Map<Dimension, String> filters) {
        for (Dimension dimension : filters.keySet()) {
            // The campaign has been looked up, and to compare its id again costs a cache miss for every slice.
            if (dimension != Dimension.CAMPAIGN_ID
                    && !Objects.equals(filters.get(dimension), valueOf(dimension, slice))) {
                return false;
            }
        }
        return true;
    }

    private @Nullable String valueOf(Dimension dimension, Slice slice) {
        return slice.group().get(dimensions.indexOf(dimension));
    }
}
