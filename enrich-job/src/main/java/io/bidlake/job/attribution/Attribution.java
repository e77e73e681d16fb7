package io.bidlake.job.attribution;

import io.bidlake.job.auction.Claims;
import io.bidlake.job.auction.Facts;
import io.bidlake.job.auction.Parents;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.Row;
import java.time.Duration;
import java.util.Comparator;
import java.util.stream.Stream;

/** Which click earns a conversion: never one of another advertiser or campaign than it names, and by event time. */
public final class Attribution {
    /** The advertiser's clock is not the ad server's. */
    private static final long CLOCK_SKEW = Duration.ofMinutes(1).toMillis();

    private Attribution() {}

    /** False if the click that it names cannot have earned it. */
    public static boolean toNamedClick(Row conversion, Facts click, Duration window) {
        boolean earns = follows(conversion, click, -CLOCK_SKEW, window) && new Claims(conversion).admits(click);
        if (earns) {
            attribute(conversion, click, "NAMED_CLICK");
        }
        return earns;
    }

    /** The last of those that confirm most of what the conversion says. */
    public static void toLastClick(Row conversion, Stream<Facts> usersClicks, Duration window) {
        Claims claims = new Claims(conversion);
        usersClicks
                .filter(click -> follows(conversion, click, 0, window) && claims.admits(click))
                .max(Comparator.comparingInt(claims::gaps).reversed().thenComparing(RecentClicks.IN_ORDER))
                .ifPresent(click -> attribute(conversion, click, "LAST_CLICK"));
    }

    private static boolean follows(Row conversion, Facts click, long leastDelay, Duration window) {
        long delay = conversion.eventTime() - click.eventTime();
        return delay >= leastDelay && delay <= window.toMillis();
    }

    private static void attribute(Row conversion, Facts click, String how) {
        Parents.only(click).passTo(conversion);
        conversion
                .set(Column.CLICK_ID, click.text(Column.CLICK_ID))
                .set(Column.CLICK_TIMESTAMP, click.eventTime())
                .set(Column.ATTRIBUTION, how);
    }
}
