package io.bidlake.rules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Refund;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The stored orders that some refunds may be of, and those orders' other refunds. */
final class Orders {
    private final Map<String, List<Row>> orders = new HashMap<>();
    private final Map<String, Map<RowKey, Row>> refunds = new HashMap<>();
    private int size;

    /** A refund that is added again takes its own place. */
    void add(Row conversion) {
        size++;
        if (conversion.get(Column.REFUND_OF) instanceof String order) {
            refunds.computeIfAbsent(order, unused -> new HashMap<>(2)).put(RowKey.of(conversion), conversion);
        } else if (conversion.get(Column.CONVERSION_ID) instanceof String id
                && !conversion.hasWarning(Repair.RESENT, Column.CONVERSION_ID)
                && !Unbillable.HELD.name().equals(conversion.get(Column.UNBILLABLE_REASON))) {
            orders.computeIfAbsent(id, unused -> new ArrayList<>(1)).add(conversion);
        }
    }

    int size() {
        return size;
    }

    private List<Row> namedBy(Row refund) {
        return orders.getOrDefault(refund.text(Column.REFUND_OF), List.of());
    }

    /** Of a refund that is not joined yet: those of its advertiser with the id that it names, and of several the best. */
    List<Row> fitting(Row refund) {
        Map<Facts, Row> byFacts = new HashMap<>();
        namedBy(refund).stream()
                .filter(order -> !Parties.differ(order.text(Column.ADVERTISER_ID), refund.text(Column.ADVERTISER_ID)))
                .forEach(order -> byFacts.put(Facts.of(order), order));
        List<Facts> all = List.copyOf(byFacts.keySet());
        List<Facts> best = new Claims(refund).choose(all).kept();
        return (best.isEmpty() ? all : best)
                .stream().map(facts -> requireNonNull(byFacts.get(facts))).toList();
    }

    /** The order of a refund that is joined, unless it is out of sight. */
    Optional<Row> of(Row refund) {
        return namedBy(refund).stream()
                .filter(order -> Objects.equals(order.eventTime(), refund.get(Column.REFUNDED_ORDER_TIMESTAMP)))
                .max(Comparator.comparing(
                        order -> Objects.equals(order.get(Column.ADVERTISER_ID), refund.get(Column.ADVERTISER_ID))));
    }

    /** What was never charged is not given back. */
    boolean isOfVoidedOrder(Row refund, Row stored, Standing standing) {
        return of(refund)
                .map(Orders::isVoided)
                .orElse(refund.get(Column.REFUNDED_ORDER_TIMESTAMP) != null
                        && standing == Standing.NONE
                        && isVoided(stored));
    }

    private static boolean isVoided(Row row) {
        return Unbillable.VOIDED.name().equals(row.get(Column.UNBILLABLE_REASON));
    }

    /** Says on the refund what it takes from its order, after the billable refunds before it, and whether that is the rest. */
    void credit(Row refund) {
        of(refund).ifPresent(order -> {
            List<Row> billable = requireNonNull(refunds.get(refund.text(Column.REFUND_OF))).values().stream()
                    .filter(other -> other.get(Column.UNBILLABLE_REASON) == null
                            && of(other).equals(Optional.of(order)))
                    .sorted(Comparator.comparingLong(Row::eventTime)
                            .thenComparing(Refund::mark)
                            .thenComparing(other -> String.valueOf(other.get(Column.CONVERSION_ID))))
                    .toList();
            BigDecimal rate = (BigDecimal) order.get(Column.USD_RATE);
            BigDecimal left = requireNonNullElse((BigDecimal) order.get(Column.AMOUNT), BigDecimal.ZERO);
            refund.set(Column.COMPLETES_REFUND, false).set(Column.CREDITED_USD, null);
            for (Row other : billable) {
                BigDecimal taken = left.min(sizeOf(other, order));
                left = left.subtract(taken);
                if (RowKey.of(other).equals(RowKey.of(refund))) {
                    refund.set(Column.COMPLETES_REFUND, left.signum() == 0)
                            .set(
                                    Column.CREDITED_USD,
                                    rate == null
                                            ? null
                                            : taken.multiply(rate)
                                                    .negate()
                                                    .setScale(Pricing.SCALE, RoundingMode.HALF_EVEN));
                }
                if (left.signum() == 0) {
                    return;
                }
            }
        });
    }

    /** In the order's currency. It is 0 until both have a rate, if their currencies differ. */
    private static BigDecimal sizeOf(Row refund, Row order) {
        if (Objects.equals(refund.get(Column.CURRENCY), order.get(Column.CURRENCY))) {
            return requireNonNullElse((BigDecimal) refund.get(Column.AMOUNT), BigDecimal.ZERO)
                    .negate();
        }
        return refund.get(Column.REVENUE_USD) instanceof BigDecimal dollars
                        && order.get(Column.USD_RATE) instanceof BigDecimal rate
                ? dollars.divide(rate, Pricing.SCALE, RoundingMode.HALF_EVEN).negate()
                : BigDecimal.ZERO;
    }
}
