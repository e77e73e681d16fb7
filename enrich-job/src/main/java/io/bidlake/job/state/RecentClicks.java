package io.bidlake.job.state;

import io.bidlake.rules.Attribution;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Timed;
import io.bidlake.schemas.rows.Column;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One user's latest clicks. More than one is kept, because a conversion may be reported after a later click. */
public final class RecentClicks {
    static final int KEPT = 20;

    private RecentClicks() {}

    /** A click takes the place of its own draft. */
    public static List<Timed<Facts>> without(List<Timed<Facts>> clicks, @Nullable String id) {
        return clicks.stream()
                .filter(click -> !Objects.equals(id, click.value().text(Column.CLICK_ID)))
                .toList();
    }

    public static List<Timed<Facts>> with(List<Timed<Facts>> clicks, Timed<Facts> click) {
        List<Timed<Facts>> more = new ArrayList<>(clicks);
        more.add(click);
        if (more.size() > KEPT) {
            more.remove(Collections.min(more, Comparator.comparing(Timed::value, Attribution.IN_ORDER)));
        }
        return more;
    }
}
