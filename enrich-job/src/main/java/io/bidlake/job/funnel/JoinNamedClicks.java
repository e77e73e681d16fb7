package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.rules.Attribution;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Restrictions;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Refund;
import io.bidlake.schemas.rows.Row;
import java.util.Optional;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.util.Collector;

/** Attributes each conversion to the click that it names. What may be followed by user goes on, by user id. */
public final class JoinNamedClicks extends NoticeJoin {
    private static final long serialVersionUID = 1L;

    transient NoticeBook book;

    public JoinNamedClicks(JobSettings settings) {
        super(settings, settings.windows().attribution(), 2);
    }

    @Override
    public void open(OpenContext context) {
        super.open(context);
        book = new NoticeBook(
                getRuntimeContext(), timers, lifetime, settings.windows().joinWait());
    }

    @Override
    void onNotice(Notice notice, Row row, Context context, Collector<Notice> out) throws Exception {
        if (row.dataset() == Dataset.CLICKS) {
            book.remember(notice, row);
            if (!notice.isDraft()) {
                context.output(Notice.JOINED, notice);
            }
            // A draft went on before its parents could restrict it, and must be taken back.
            if (Restrictions.isTracked(row)
                    || (!notice.isDraft() && row.get(Column.USER_ID) != null && book.hasDraft(notice))) {
                out.collect(notice.next(row, Column.USER_ID, notice.readyAt()));
            }
        } else if (Refund.is(row)) {
            // Its order is usually older than anything here, so settlement finds it.
            context.output(Notice.JOINED, notice);
        } else if (row.get(Column.CLICK_ID) != null) {
            waiting.add(notice);
        } else {
            passOn(notice, row, notice.readyAt(), context, out);
        }
    }

    @Override
    boolean attempt(Notice conversion, Row row, WaitingRoom.Turn turn, Context context, Collector<Notice> out)
            throws Exception {
        Optional<Facts> click = book.parent(conversion, turn);
        if (click.isEmpty() && !turn.isLast()) {
            return false;
        }
        if (Attribution.toNamedClick(row, click.stream(), lifetime)) {
            context.output(Notice.JOINED, conversion.next(row, Column.CLICK_ID, turn.now()));
        } else {
            passOn(conversion, row, turn.now(), context, out);
        }
        return true;
    }

    private static void passOn(Notice conversion, Row row, long now, Context context, Collector<Notice> out) {
        if (Restrictions.isTracked(row)) {
            out.collect(conversion.next(row, Column.USER_ID, now));
        } else {
            context.output(Notice.JOINED, conversion);
        }
    }
}
