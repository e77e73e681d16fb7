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

    /**
     * What tells it from other events with the same id. Refunds that all take their order's id are told apart by their
     * amounts, and by their times unless those are only when they came.
     */
    public static String mark(Row refund) {
        String order = "refund of " + refund.get(Column.REFUND_OF);
        return Objects.equals(refund.get(Column.REFUND_OF), refund.get(Column.CONVERSION_ID))
                ? order + " "
                        + requireNonNullElse((BigDecimal) refund.get(Column.AMOUNT), BigDecimal.ZERO)
                                .stripTrailingZeros()
                                .toPlainString()
                        + (Objects.equals(refund.get(Column.EVENT_TIMESTAMP), refund.get(Column.RECEIVED_AT))
                                ? ""
                                : " at " + refund.eventTime())
                : order;
    }
}
