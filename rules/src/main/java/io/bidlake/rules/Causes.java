package io.bidlake.rules;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Refund;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Tells the corrections that a changed setting causes, which may be a mistake, from those that events do. */
public final class Causes {
    private Causes() {}

    /** The setting by which the stored row would no longer be what it is, if any. A first price is never a mistake. */
    public static Optional<String> settingBehind(Review.Change change, RuleBook rules) {
        Row before = change.before();
        Row after = change.after();
        Column currency = Billed.of(before.dataset()).currency();
        Duration window = rules.attributionWindowOf(before);
        boolean keepsCurrency = Objects.equals(before.get(currency), after.get(currency));
        if (keepsCurrency
                && before.get(Column.USD_RATE) instanceof BigDecimal earlier
                && after.get(Column.USD_RATE) instanceof BigDecimal later
                && earlier.compareTo(later) != 0) {
            return Optional.of("changed rates");
        } else if (!keepsCurrency
                && before.get(Column.USD_RATE) != null
                && after.hasWarning(Repair.ASSUMED, currency)
                && rules.policy().defaultCurrency().equals(after.get(currency))) {
            return Optional.of("default_currency in billing.json");
        } else if (before.get(Column.CLICK_TIMESTAMP) instanceof Long clicked
                && !Refund.is(before)
                && window != null
                // The job goes by its own window, so a shorter one in the terms corrects it all the time.
                && before.eventTime() - clicked
                        > Math.max(window.toMillis(), rules.attributionReach().toMillis())) {
            return Optional.of("a shorter attribution window");
        }
        return hasOutdatedReason(before, after, rules.policy().reasons())
                ? Optional.of("reasons or join_window in billing.json")
                : Optional.empty();
    }

    private static boolean hasOutdatedReason(Row before, Row after, Set<Unbillable> switchedOn) {
        String stored = before.text(Column.UNBILLABLE_REASON);
        if (stored == null) {
            return Billability.firstReason(before, switchedOn, Set.of()) != null;
        }
        return switch (stored) {
            case "HELD", "VOIDED", "NO_IMPRESSION" -> false;
            case "REPEATED" ->
                after.get(Column.UNBILLABLE_REASON) == null
                        && !before.hasWarning(
                                Repair.RESENT, Billed.of(before.dataset()).id());
            default -> switchedOn.stream().noneMatch(reason -> reason.name().equals(stored));
        };
    }
}
