package io.bidlake.books.discrepancies;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Notices when a partner's figures fit ours much better in another time zone, or at a constant factor. */
final class Fits {
    /** Of zones that fit alike, the first is named. */
    private static final List<ZoneId> ZONES = Stream.concat(
                    Stream.of(
                                    "UTC America/Los_Angeles America/Denver America/Chicago America/New_York America/Sao_Paulo Europe/London Europe/Berlin Europe/Athens Asia/Kolkata Asia/Shanghai Asia/Tokyo Australia/Sydney"
                                            .split(" "))
                            .map(ZoneId::of),
                    IntStream.rangeClosed(-12, 14).mapToObj(hours -> ZoneId.ofOffset("UTC", ZoneOffset.ofHours(hours))))
            .distinct()
            .toList();

    private static final int FEWEST_FOR_A_RATIO = 5;

    private Fits() {}

    /** The function gives, for a zone, each way in which we could have counted the periods of their counts. */
    static ZoneId zone(ZoneId stated, double[] theirs, Function<ZoneId, List<double[]>> ours) {
        ToDoubleFunction<ZoneId> misfit = zone -> ours.apply(zone).stream()
                .mapToDouble(counts -> Math.min(
                        distance(theirs, counts, 1),
                        theirs.length < FEWEST_FOR_A_RATIO
                                ? Double.MAX_VALUE
                                : distance(theirs, counts, ratio(theirs, counts))))
                .min()
                .orElseThrow();
        Map<ZoneId, Double> misfits = ZONES.stream().collect(Collectors.toMap(zone -> zone, misfit::applyAsDouble));
        ZoneId best = Collections.min(ZONES, Comparator.comparing(misfits::get));
        // With few periods, one of so many zones would fit fairly well by chance.
        double muchBetter = Math.min(1.0 / 3, Math.pow(0.001, 1.0 / theirs.length));
        double asStated = misfit.applyAsDouble(stated);
        return theirs.length > 1 && asStated >= 2 && misfit.applyAsDouble(best) <= muchBetter * asStated
                ? best
                : stated;
    }

    /**
     * What our prices must be multiplied by to give theirs, if that is about the same on all days. Their extra
     * impressions may be free, or cost what the causes say, or what ours do on average.
     */
    static Optional<BigDecimal> factor(Collection<Comparison.Sides> days) {
        List<Comparison.Sides> priced = days.stream()
                .filter(day ->
                        day.ours().spend().signum() > 0 && day.theirs().spend().signum() > 0)
                .toList();
        double[] theirs = priced.stream()
                .mapToDouble(day -> day.theirs().spend().doubleValue())
                .toArray();
        List<double[]> ours = Stream.<ToDoubleFunction<Comparison.Sides>>of(
                        day -> day.ours()
                                .plus(Amounts.sum(day.causes().values().stream()))
                                .spend()
                                .doubleValue(),
                        day -> day.ours().spend().doubleValue()
                                * (double) day.theirs().impressions()
                                / (double) day.ours().impressions(),
                        day -> day.ours().spend().doubleValue())
                .map(spend -> priced.stream().mapToDouble(spend).toArray())
                .toList();
        double least = priced.size() < 3 ? 0.05 : 0.005;
        double without = ours.stream()
                .mapToDouble(each -> distance(theirs, each, 1))
                .min()
                .orElseThrow();
        return ours.stream()
                .filter(each -> ours.stream().allMatch(any -> Math.abs(ratio(theirs, any) - 1) >= least))
                .filter(each -> distance(theirs, each, ratio(theirs, each)) <= without / 10)
                .findFirst()
                .map(each -> new BigDecimal(ratio(theirs, each), new MathContext(9)).stripTrailingZeros());
    }

    static Comparison.Hint inWords(BigDecimal exact) {
        BigDecimal factor = exact.round(new MathContext(3)).stripTrailingZeros();
        BigDecimal percent = factor.subtract(BigDecimal.ONE).movePointRight(2);
        return new Comparison.Hint(
                "The partner's prices are about " + factor.toPlainString() + " times ours throughout, as "
                        + (Math.abs(Math.log10(factor.doubleValue())) > 0.9
                                ? "in another unit or currency."
                                : "with a fee or a share of " + percent.abs().toPlainString()
                                        + "%, or in another currency."),
                true);
    }

    private static double ratio(double[] theirs, double[] ours) {
        double base = Arrays.stream(ours).sum();
        return base == 0 ? 1 : Arrays.stream(theirs).sum() / base;
    }

    private static double distance(double[] theirs, double[] ours, double factor) {
        return IntStream.range(0, theirs.length)
                .mapToDouble(index -> Math.abs(theirs[index] - factor * ours[index]))
                .sum();
    }
}
