package io.bidlake.api.experiments;

import static java.util.Objects.requireNonNull;

import io.bidlake.api.Refusal;
import io.bidlake.api.metrics.Metric;
import io.bidlake.api.metrics.Slice;
import io.bidlake.api.query.Sheet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A campaign's ads or ad groups side by side, the baseline first. */
public final class Experiment {
    private record Variant(String name, long impressions, long clicks, long conversions) {}

    private final List<Variant> variants;

    /** Each slice is of one variant. Events that name none are left out. Without a baseline, it is the most shown. */
    public Experiment(List<Slice> slices, Optional<String> baseline) {
        variants = slices.stream()
                .filter(slice -> slice.group().get(0) != null)
                .map(slice -> new Variant(
                        requireNonNull(slice.group().get(0)),
                        slice.sums().impressions(),
                        slice.sums().clicks(),
                        slice.sums().conversions()))
                .sorted(Comparator.comparing((Variant variant) -> !baseline.equals(Optional.of(variant.name())))
                        .thenComparing(Variant::impressions, Comparator.reverseOrder())
                        .thenComparing(Variant::name))
                .toList();
        if (baseline.isPresent() && !baseline.equals(baseline())) {
            throw Refusal.ofParameter("baseline", "has no events in this campaign and range");
        }
    }

    public Optional<String> baseline() {
        return variants.stream().findFirst().map(Variant::name);
    }

    public Sheet toSheet(double confidence) {
        List<String> columns = new ArrayList<>(List.of("variant", "impressions", "clicks", "conversions"));
        List<List<@Nullable Object>> rows = new ArrayList<>();
        variants.forEach(variant -> rows.add(new ArrayList<>(
                List.of(variant.name(), variant.impressions(), variant.clicks(), variant.conversions()))));
        BiConsumer<Metric, Function<Variant, Rate>> compare = (metric, rate) -> {
            Comparison.SUFFIXES.forEach(suffix -> columns.add(metric + suffix));
            if (!variants.isEmpty()) {
                Comparison comparison =
                        new Comparison(variants.stream().map(rate).toList(), confidence);
                IntStream.range(0, rows.size()).forEach(index -> rows.get(index).addAll(comparison.cells(index)));
            }
        };
        compare.accept(Metric.CTR, variant -> new Rate(variant.clicks(), variant.impressions()));
        compare.accept(Metric.CONVERSION_RATE, variant -> new Rate(variant.conversions(), variant.clicks()));
        return new Sheet(columns, rows);
    }
}
