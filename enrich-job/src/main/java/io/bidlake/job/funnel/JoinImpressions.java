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

/** Joins each click to its impression. Impressions are finished here; clicks and conversions go on, by click id. */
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
        } else if (row.get(Column.IMPRESSION_ID) != null && !notice.isDraft()) {
            waiting.add(notice);
        } else {
            out.collect(notice.next(row, Column.CLICK_ID, notice.readyAt()));
        }
    }

    @Override
    boolean attempt(Notice click, Row row, WaitingRoom.Turn turn, Context context, Collector<Notice> out)
            throws Exception {
        Optional<Facts> impression = book.parent(click, turn);
        if (impression.isEmpty() && !turn.isLast()) {
            click.announce(row, Column.CLICK_ID, turn, out);
            return false;
        }
        AuctionMatch.joinClick(row, impression.stream().toList());
        out.collect(click.next(row, Column.CLICK_ID, turn.now()));
        return true;
    }
}
