package io.bidlake.rules;

import io.bidlake.schemas.TrackingType;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Why a joined and priced event may not be billed. */
public final class Billability {
    private static final List<Unbillable> IN_ORDER = List.of(Unbillable.values());

    private Billability() {}

    /** Gives the row the first reason among those that it shows itself, and those that were found by other rows. */
    public static void judge(Row row, Set<Unbillable> switchedOn, Set<Unbillable> found) {
        Unbillable reason = firstReason(row, switchedOn, found);
        row.set(Column.UNBILLABLE_REASON, reason == null ? null : reason.name());
    }

    static @Nullable Unbillable firstReason(Row row, Set<Unbillable> switchedOn, Set<Unbillable> found) {
        for (Unbillable reason : IN_ORDER) {
            if (found.contains(reason)
                    || ((reason == Unbillable.NO_IMPRESSION || switchedOn.contains(reason)) && applies(reason, row))) {
                return reason;
            }
        }
        return null;
    }

    private static boolean applies(Unbillable reason, Row row) {
        return switch (reason) {
            case TEST -> row.is(Column.IS_TEST);
            case AUDIT -> row.is(Column.IS_AUDIT);
            case BOT -> row.is(Column.IS_BOT);
            case NO_IMPRESSION -> TrackingType.isOfImpression(row) && !row.is(Column.HAS_BILLABLE_IMPRESSION);
            case ABOVE_BID ->
                row.get(Column.WIN_PRICE) instanceof BigDecimal price
                        && row.get(Column.BID_PRICE) instanceof BigDecimal bid
                        && price.compareTo(bid) > 0
                        && Objects.equals(row.get(Column.WIN_CURRENCY), row.get(Column.BID_CURRENCY));
            case EXPIRED -> isAfter(row, Column.IMP_EXPIRES_AT) || isAfter(row, Column.BID_EXPIRES_AT);
            case HELD, REPEATED, VOIDED -> false;
        };
    }

    private static boolean isAfter(Row row, Column expiry) {
        return row.get(expiry) instanceof Long time && row.eventTime() > time;
    }
}
