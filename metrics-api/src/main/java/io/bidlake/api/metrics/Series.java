package io.bidlake.api.metrics;

import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Sheet;
import io.bidlake.schemas.Measures;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The answer to a {@link MetricQuery}. Its range is wider than asked where retention has left only coarser periods. */
public record Series(Range range, List<Slice> slices) {
    private static final Comparator<@Nullable String> BY_NAME = Comparator.nullsLast(Comparator.naturalOrder());

    /** A late delta may lie beside the hour or day that it belongs to, so each day goes by its coarsest row. */
    static Series of(MetricQuery query, List<Slice> stored) {
        Map<Instant, Granularity> byDay = new HashMap<>();
        stored.forEach(
                slice -> byDay.merge(Granularity.DAY.floor(slice.start()), slice.resolution(), Granularity::orCoarser));
        Function<Instant, Granularity> kept =
                time -> byDay.getOrDefault(Granularity.DAY.floor(time), Granularity.MINUTE);
        Range range = query.range()
                .widenedTo(
                        kept.apply(query.range().from()),
                        kept.apply(query.range().to().minusNanos(1)));

        Map<Slice, Measures> sums = new HashMap<>();
        for (Slice slice : stored) {
            Granularity resolution = query.granularity().orCoarser(kept.apply(slice.start()));
            Instant start = resolution == Granularity.TOTAL ? range.from() : resolution.floor(slice.start());
            sums.merge(new Slice(start, resolution, slice.group(), Measures.NONE), slice.sums(), Measures::plus);
        }
        return new Series(
                range,
                sums.entrySet().stream()
                        .map(sum -> new Slice(
                                sum.getKey().start(),
                                sum.getKey().resolution(),
                                sum.getKey().group(),
                                sum.getValue()))
                        .sorted(Comparator.comparing(Slice::start)
                                .thenComparing(
                                        slice -> slice.group().toArray(String[]::new),
                                        (left, right) -> Arrays.compare(left, right, BY_NAME)))
                        .toList());
    }

    public Sheet toSheet(boolean withPeriods, List<Dimension> groups, List<Metric> metrics) {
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
                                    slice.start().toString(), slice.resolution().name())
                            : List.of());
            row.addAll(slice.group());
            metrics.forEach(metric -> row.add(metric.of(slice.sums())));
            rows.add(row);
        }
        return new Sheet(columns, rows);
    }
}
