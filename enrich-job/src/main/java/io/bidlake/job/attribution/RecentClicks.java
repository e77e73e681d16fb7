package io.bidlake.job.attribution;

import static java.util.Objects.requireNonNull;

import io.bidlake.job.auction.Facts;
import io.bidlake.job.auction.Timed;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.Row;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** One user's latest clicks. More than one is kept, because a conversion may be reported after a later click. */
public final class RecentClicks {
    static final int KEPT = 20;

    private static final Comparator<Facts> IN_ORDER = Comparator.comparingLong(Facts::eventTime)
            .thenComparing(click -> requireNonNull(click.text(Column.CLICK_ID)));

    private RecentClicks() {}

    /** A click takes the place of its own draft. */
    public static List<Timed<Facts>> with(List<Timed<Facts>> clicks, Timed<Facts> click) {
        List<Timed<Facts>> more = new ArrayList<>(clicks);
        String id = click.value().text(Column.CLICK_ID);
        more.removeIf(earlier -> Objects.equals(id, earlier.value().text(Column.CLICK_ID)));
        more.add(click);
        if (more.size() > KEPT) {
            more.remove(Collections.min(more, Comparator.comparing(Timed::value, IN_ORDER)));
        }
        return more;
    }

    /** The last click at or before the conversion, by event time, and within the window. */
    public static Optional<Facts> lastBefore(Row conversion, Stream<Timed<Facts>> clicks, Duration window) {
        return clicks.map(Timed::value)
                .filter(click -> click.eventTime() <= conversion.eventTime()
                        && conversion.eventTime() - click.eventTime() <= window.toMillis())
                .max(IN_ORDER);
    }

    public static void attribute(Row conversion, Facts click, String how) {
        click.passTo(conversion);
        conversion
                .set(Column.CLICK_ID, click.text(Column.CLICK_ID))
                .set(Column.CLICK_TIMESTAMP, click.eventTime())
                .set(Column.ATTRIBUTION, how);
    }
}
