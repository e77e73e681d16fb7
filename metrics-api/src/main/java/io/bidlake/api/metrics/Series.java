package io.bidlake.api.metrics;

import io.bidlake.api.Instants;
import io.bidlake.api.Refusal;
import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Sheet;
import io.bidlake.schemas.Measures;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a {@link MetricQuery}. Its range is wider than asked where retention has left only coarser periods.
 *
 * @param mixedAdvertisers those whose campaign it adds up with another's of the same id
 */
public record Series(Range range, List<Slice> slices, List<String> mixedAdvertisers) {
    private static final Comparator<@Nullable String> BY_NAME = Comparator.nullsLast(Comparator.naturalOrder());

    public Series(Range range, List<Slice> slices) {
        this(range, slices, List.of());
    }

    /** Turns the answer to {@link MetricQuery#byAdvertiser} into that to the question itself. */
    Series acrossAdvertisers(MetricQuery query) {
        int advertiser = query.groups().size();
        int campaign = query.groups().indexOf(Dimension.CAMPAIGN_ID);
        Map<String, Set<String>> byCampaign = new HashMap<>();
        for (Slice slice : slices) {
            String id = campaign < 0 ? "" : slice.group().get(campaign);
            String owner = slice.group().get(advertiser);
            if (id != null && owner != null && slice.hasEvents()) {
                byCampaign.computeIfAbsent(id, unused -> new HashSet<>()).add(owner);
            }
        }
        return new Series(
                range,
                summed(
                                range,
                                slices.stream()
                                        .map(slice ->
                                                slice.inGroup(slice.group().subList(0, advertiser))))
                        .slices(),
                byCampaign.values().stream()
                        .filter(owners -> owners.size() > 1)
                        .flatMap(Set::stream)
                        .distinct()
                        .sorted()
                        .toList());
    }

    /** A late delta may lie beside the hour or day that it belongs to, so each day goes by its coarsest row. */
    static Series of(MetricQuery query, List<Slice> stored) {
        if (query.hasLocalDays()) {
            return summed(query.range(), stored.stream().map(slice -> inLocalDay(slice, query.zone())));
        }
        Map<Instant, Granularity> byDay = new HashMap<>();
        stored.forEach(
                slice -> byDay.merge(Granularity.DAY.floor(slice.start()), slice.resolution(), Granularity::orCoarser));
        Function<Instant, Granularity> kept =
                time -> byDay.getOrDefault(Granularity.DAY.floor(time), Granularity.MINUTE);
        Range range = query.range()
                .widenedTo(
                        kept.apply(query.range().from()),
                        kept.apply(query.range().to().minusNanos(1)));

        return summed(range, stored.stream().map(slice -> {
            Granularity resolution = query.granularity().orCoarser(kept.apply(slice.start()));
            Instant start = resolution == Granularity.TOTAL ? range.from() : resolution.floor(slice.start());
            return slice.inPeriod(start, resolution);
        }));
    }

    private static Slice inLocalDay(Slice slice, ZoneId zone) {
        Range day = new Range(slice.start(), slice.start().plusNanos(1)).widenedTo(Granularity.DAY, zone);
        if (!day.widenedTo(slice.resolution(), slice.resolution()).equals(day)) {
            throw Refusal.ofParameter(
                    "time_zone",
                    "has a midnight that splits a period of UTC: around " + LocalDate.ofInstant(day.from(), zone)
                            + " retention has left only sums by " + slice.resolution()
                            + ". Start later, or ask in UTC");
        }
        return slice.inPeriod(day.from(), Granularity.DAY);
    }

    private static Series summed(Range range, Stream<Slice> slices) {
        Map<Slice, Measures> sums =
                slices.collect(Collectors.toMap(slice -> slice.with(Measures.NONE), Slice::sums, Measures::plus));
        return new Series(
                range,
                sums.entrySet().stream()
                        .map(sum -> sum.getKey().with(sum.getValue()))
                        .sorted(Comparator.comparing(Slice::start)
                                .thenComparing(
                                        slice -> slice.group().toArray(String[]::new),
                                        (left, right) -> Arrays.compare(left, right, BY_NAME)))
                        .toList());
    }

    /** Of sums by campaign and advertiser: those that name no advertiser go to the campaign's own, if it has just one. */
    public Series ofWholeCampaigns() {
        Map<List<?>, List<Slice>> named = slices.stream()
                .filter(slice -> slice.group().get(1) != null)
                .collect(Collectors.groupingBy(slice -> slice.group().subList(0, 1)));
        return summed(
                range,
                slices.stream().filter(slice -> slice.group().get(0) != null).map(slice -> {
                    List<Slice> owners = named.getOrDefault(slice.group().subList(0, 1), List.of());
                    return owners.size() == 1 ? slice.inGroup(owners.get(0).group()) : slice;
                }));
    }

    public Sheet toSheet(
            boolean withPeriods, List<Dimension> groups, List<Metric> metrics, Counts counts, ZoneId zone) {
        List<String> columns = Stream.of(
                        withPeriods ? List.of("window_start", "resolution") : List.of(), groups, metrics)
                .flatMap(List::stream)
                .map(Object::toString)
                .toList();
        List<List<@Nullable Object>> rows = new ArrayList<>(slices.size());
        for (Slice slice : slices) {
            List<@Nullable Object> row = new ArrayList<>(
                    withPeriods
                            ? List.of(
                                    Instants.text(slice.start(), zone),
                                    slice.resolution().name())
                            : List.of());
            row.addAll(slice.group());
            metrics.forEach(metric -> row.add(counts.of(metric, slice.sums())));
            rows.add(row);
        }
        return new Sheet(columns, rows);
    }
}
