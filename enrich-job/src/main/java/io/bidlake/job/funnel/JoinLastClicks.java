package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.job.state.Codec;
import io.bidlake.job.state.Ledger;
import io.bidlake.job.state.RecentClicks;
import io.bidlake.rules.Attribution;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Restrictions;
import io.bidlake.rules.Timed;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.util.List;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.util.Collector;

/** Attributes each remaining conversion to its user's last click before it, or leaves it organic. */
public final class JoinLastClicks extends NoticeJoin {
    private static final long serialVersionUID = 1L;

    private transient Ledger<List<Timed<Facts>>> users;

    public JoinLastClicks(JobSettings settings) {
        super(settings, settings.windows().attribution(), 2);
    }

    @Override
    public void open(OpenContext context) {
        super.open(context);
        users = new Ledger<>(getRuntimeContext(), timers, "parents", lifetime, Codec.TIMED_FACTS);
    }

    /** Clicks wait for the clock too. In a replay, later ones would otherwise push out those that are still needed. */
    @Override
    void onNotice(Notice notice, Row row, Context context, Collector<Notice> out) throws Exception {
        if (row.dataset() == Dataset.CLICKS) {
            waiting.add(notice);
        } else {
            waiting.addUntilLastChance(notice);
        }
    }

    @Override
    boolean attempt(Notice notice, Row row, WaitingRoom.Turn turn, Context context, Collector<Notice> out)
            throws Exception {
        Timed<List<Timed<Facts>>> user = users.get(notice.key());
        List<Timed<Facts>> clicks = user == null
                ? List.of()
                : user.value().stream()
                        .filter(click -> click.isKnown(turn.now(), lifetime))
                        .toList();
        if (row.dataset() == Dataset.CLICKS) {
            List<Timed<Facts>> others = RecentClicks.without(clicks, row.text(Column.CLICK_ID));
            List<Timed<Facts>> kept = Restrictions.isTracked(row)
                    ? RecentClicks.with(others, new Timed<>(turn.now(), Facts.of(row)))
                    : others;
            if (kept.isEmpty()) {
                users.remove(notice.key());
            } else {
                users.put(notice.key(), new Timed<>(turn.now(), kept));
            }
        } else {
            Attribution.toLastClick(row, clicks.stream().map(Timed::value), lifetime);
            out.collect(notice.next(row, Column.USER_ID, turn.now()));
        }
        return true;
    }
}
