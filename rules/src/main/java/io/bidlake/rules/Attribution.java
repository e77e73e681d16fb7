package io.bidlake.rules;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.time.Duration;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** Which click earns a conversion: never one of another advertiser or campaign than it names, and by event time. */
public final class Attribution {
    /** How much later than its conversion a named click may be dated. The advertiser's clock is not the ad server's. */
    public static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    public static final Comparator<Facts> IN_ORDER = Comparator.comparingLong(Facts::eventTime)
            .thenComparing(click -> requireNonNull(click.text(Column.CLICK_ID)));

    static final String LAST_CLICK = "LAST_CLICK";
    static final String ORGANIC = "ORGANIC";

    private Attribution() {}

    /** False if no click with the id that it names can have earned it. */
    public static boolean toNamedClick(Row conversion, Stream<Facts> namedClicks, Duration window) {
        return attribute(conversion, namedClicks, CLOCK_SKEW.negated(), window, "NAMED_CLICK");
    }

    public static void toLastClick(Row conversion, Stream<Facts> usersClicks, Duration window) {
        attribute(conversion, usersClicks, Duration.ZERO, window, LAST_CLICK);
    }

    /** To the last of those that confirm most of what the conversion says. */
    private static boolean attribute(
            Row conversion, Stream<Facts> clicks, Duration leastDelay, Duration window, String how) {
        Claims claims = new Claims(conversion);
        Optional<Facts> winner = clicks.filter(click -> {
                    long delay = conversion.eventTime() - click.eventTime();
                    return delay >= leastDelay.toMillis() && delay <= window.toMillis() && claims.admits(click);
                })
                .max(Comparator.comparingInt(claims::gaps).reversed().thenComparing(IN_ORDER));
        winner.ifPresent(click -> {
            Parents.only(click).passTo(conversion);
            conversion
                    .set(Column.CLICK_ID, click.text(Column.CLICK_ID))
                    .set(Column.CLICK_TIMESTAMP, click.eventTime())
                    .set(Column.ATTRIBUTION, how);
        });
        return winner.isPresent();
    }
}
