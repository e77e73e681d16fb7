package io.bidlake.books.discrepancies;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A partner's figures beside our billable ones.
 *
 * @param currency null if the partner gives no money
 * @param incomplete our impressions on the days that cannot be compared, which count nowhere else
 * @param groups both sides by the dimensions of a report, the largest difference first
 * @param hints a zone or a factor that fits much better
 */
public record Comparison(
        ZoneId zone,
        @Nullable String currency,
        NavigableMap<LocalDate, Sides> days,
        NavigableMap<LocalDate, Long> incomplete,
        Map<String, Sides> groups,
        List<Hint> hints) {
    /** The causes add up to theirs less ours. */
    public record Sides(Amounts theirs, Amounts ours, Map<Cause, Amounts> causes) {
        static final Sides NONE = new Sides(Amounts.NONE, Amounts.NONE, Map.of());

        public Sides {
            causes = new TreeMap<>(causes);
            causes.values().removeIf(Amounts.NONE::equals);
        }

        Sides plus(Sides more) {
            Map<Cause, Amounts> both = new TreeMap<>(causes);
            more.causes.forEach((cause, amounts) -> both.merge(cause, amounts, Amounts::plus));
            return new Sides(theirs.plus(more.theirs), ours.plus(more.ours), both);
        }

        /** How much more they count, in percent of ours. */
        public BigDecimal impressionsGap() {
            return percent(BigDecimal.valueOf(theirs.impressions()), BigDecimal.valueOf(ours.impressions()));
        }

        public BigDecimal spendGap() {
            return percent(theirs.spend(), ours.spend());
        }

        private static BigDecimal percent(BigDecimal theirs, BigDecimal ours) {
            BigDecimal base = ours.signum() != 0 ? ours : theirs.signum() != 0 ? theirs : BigDecimal.ONE;
            BigDecimal gap = theirs.subtract(ours).movePointRight(2);
            BigDecimal rounded = gap.divide(base, 2, RoundingMode.HALF_UP);
            // A tiny gap must not pass for none.
            return rounded.signum() == 0 ? gap.divide(base, 2, RoundingMode.UP) : rounded;
        }
    }

    public record Hint(String text, boolean isOfMoney) {}

    public Sides total() {
        return days.values().stream().reduce(Sides.NONE, Sides::plus);
    }
}
