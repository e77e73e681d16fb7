package io.bidlake.schemas.rows;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.util.Objects;

/** A refund is a row among the conversions that names an order. */
public final class Refund {
    private Refund() {}

    public static boolean is(Row row) {
        return row.get(Column.REFUND_OF) != null;
    }

    /** What tells it from a conversion with the same id. Refunds that all take their order's id are told apart by their amounts. */
    public static String mark(Row refund) {
        return Objects.equals(refund.get(Column.REFUND_OF), refund.get(Column.CONVERSION_ID))
                ? "refund of "
                        + requireNonNullElse((BigDecimal) refund.get(Column.AMOUNT), BigDecimal.ZERO)
                                .stripTrailingZeros()
                                .toPlainString()
                : "refund";
    }
}
