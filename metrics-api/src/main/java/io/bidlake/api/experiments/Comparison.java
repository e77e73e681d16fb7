package io.bidlake.api.experiments;

import io.bidlake.api.metrics.Metric;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One rate of an experiment's variants, each set against that of the first, which is the baseline. */
final class Comparison {
    /** Follow the rate's name in the columns of {@link #cells}. */
    static final List<String> SUFFIXES =
            List.of("", "_low", "_high", "_lift", "_lift_low", "_lift_high", "_p_value", "_verdict");

    private static final int PLACES = 9;

    enum Verdict {
        BASELINE,
        HIGHER,
        LOWER,
        NOT_SIGNIFICANT,
        TOO_LITTLE_DATA,
        NOT_A_RATE
    }

    private final List<Rate> rates;
    private final Rate baseline;
    private final double confidence;
    private final Map<Integer, Double> pValues = new HashMap<>();

    Comparison(List<Rate> rates, double confidence) {
        this.rates = rates;
        this.baseline = rates.get(0);
        this.confidence = confidence;
        List<Integer> tested = IntStream.range(1, rates.size())
                .filter(variant -> areProportions(variant) && rates.get(variant).isEnoughToTest(baseline))
                .boxed()
                .sorted(Comparator.comparingDouble(variant -> rates.get(variant).pValue(baseline)))
                .toList();
        // Holm's correction.
        double highest = 0;
        for (int variant : tested) {
            highest = Math.max(
                    highest,
                    (tested.size() - pValues.size()) * rates.get(variant).pValue(baseline));
            pValues.put(variant, Math.min(1, highest));
        }
    }

    private boolean areProportions(int variant) {
        return rates.get(variant).isProportion() && baseline.isProportion();
    }

    Verdict verdict(int variant) {
        Double pValue = pValues.get(variant);
        if (variant == 0) {
            return Verdict.BASELINE;
        } else if (pValue == null) {
            return areProportions(variant) ? Verdict.TOO_LITTLE_DATA : Verdict.NOT_A_RATE;
        } else if (pValue >= 1 - confidence) {
            return Verdict.NOT_SIGNIFICANT;
        }
        return rates.get(variant).value() > baseline.value() ? Verdict.HIGHER : Verdict.LOWER;
    }

    List<@Nullable Object> cells(int variant) {
        Rate rate = rates.get(variant);
        List<@Nullable Object> cells = new ArrayList<>();
        cells.add(Metric.ratio(BigDecimal.valueOf(rate.successes()), BigDecimal.valueOf(rate.trials())));
        addInterval(cells, rate.isProportion() && rate.trials() > 0 ? rate.interval(confidence) : null);
        boolean hasLift = variant > 0 && rate.trials() > 0 && baseline.trials() > 0 && baseline.successes() > 0;
        cells.add(hasLift ? rounded(rate.liftOver(baseline)) : null);
        Double pValue = pValues.get(variant);
        addInterval(
                cells,
                hasLift && pValue != null && rate.successes() > 0 ? rate.liftInterval(baseline, confidence) : null);
        cells.add(pValue == null ? null : rounded(pValue));
        cells.add(verdict(variant).name());
        return cells;
    }

    private static void addInterval(List<@Nullable Object> cells, Rate.@Nullable Interval interval) {
        cells.add(interval == null ? null : rounded(interval.low()));
        cells.add(interval == null ? null : rounded(interval.high()));
    }

    private static BigDecimal rounded(double value) {
        return BigDecimal.valueOf(value)
                .setScale(PLACES, RoundingMode.HALF_EVEN)
                .stripTrailingZeros();
    }
}
