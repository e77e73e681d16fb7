package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.rules.AuctionMatch;
import io.bidlake.rules.Facts;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.util.Optional;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.util.Collector;

/** Joins clicks and tracking events to their impressions. Clicks and conversions go on, by click id. */
public final class JoinImpressions extends NoticeJoin {
    private static final long serialVersionUID = 1L;

    private transient NoticeBook book;

    public JoinImpressions(JobSettings settings) {
        super(settings, settings.windows().horizon(), 1);
    }

    @Override
    public void open(OpenContext context) {
        super.open(context);
        book = new NoticeBook(
                getRuntimeContext(), timers, lifetime, settings.windows().joinWait());
    }

    @Override
    void onNotice(Notice notice, Row row, Context context, Collector<Notice> out) throws Exception {
        if (row.dataset() == Dataset.IMPRESSIONS) {
            book.remember(notice, row);
            if (!notice.isDraft()) {
                context.output(Notice.JOINED, notice);
            }
        } else if (AuctionMatch.followsImpression(row) && !notice.isDraft()) {
            waiting.add(notice);
        } else {
            passOn(notice.next(row, Column.CLICK_ID, notice.readyAt()), context, out);
        }
    }

    @Override
    boolean attempt(Notice child, Row row, WaitingRoom.Turn turn, Context context, Collector<Notice> out)
            throws Exception {
        Optional<Facts> impression = book.parent(child, turn);
        if (impression.isEmpty() && !turn.isLast()) {
            child.announce(row, Column.CLICK_ID, turn, out);
            return false;
        }
        // Impressions are judged later. Their flags pass on here, and settlement knows the other reasons.
        AuctionMatch.joinToImpression(row, impression.stream().toList(), any -> true);
        passOn(child.next(row, Column.CLICK_ID, turn.now()), context, out);
        return true;
    }

    private static void passOn(Notice notice, Context context, Collector<Notice> out) {
        if (notice.row().dataset() == Dataset.TRACKING_EVENTS) {
            context.output(Notice.JOINED, notice);
        } else {
            out.collect(notice);
        }
    }
}
