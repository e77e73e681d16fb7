package io.bidlake.books.discrepancies;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Some impressions and what they cost, or a difference in those. */
public record Amounts(long impressions, BigDecimal spend) {
    public static final Amounts NONE = new Amounts(0, BigDecimal.ZERO);

    public Amounts {
        spend = new BigDecimal(spend.stripTrailingZeros().toPlainString());
    }

    /** From a query's count, and its sum in the next column. */
    static Amounts in(List<@Nullable Object> row, int column) {
        return new Amounts(
                row.get(column) instanceof Long count ? count : 0,
                row.get(column + 1) instanceof BigDecimal sum ? sum : BigDecimal.ZERO);
    }

    static Amounts sum(Stream<Amounts> all) {
        return all.reduce(NONE, Amounts::plus);
    }

    Amounts plus(Amounts more) {
        return new Amounts(impressions + more.impressions, spend.add(more.spend));
    }

    public Amounts minus(Amounts less) {
        return new Amounts(impressions - less.impressions, spend.subtract(less.spend));
    }
}
