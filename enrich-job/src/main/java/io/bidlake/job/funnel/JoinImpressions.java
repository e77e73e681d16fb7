package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.job.auction.Facts;
import io.bidlake.openrtb.rows.Row;
import io.bidlake.schemas.Dataset;
import java.util.Optional;
import org.apache.flink.util.Collector;

/** Joins each click to its impression. Impressions are finished here; clicks and conversions go on, by click id. */
public final class JoinImpressions extends NoticeJoin {
    private static final long serialVersionUID = 1L;

    public JoinImpressions(JobSettings settings) {
        super(settings, settings.windows().horizon(), 1);
    }

    @Override
    void onNotice(Notice notice, Row row, Context context, Collector<Notice> out) throws Exception {
        if (row.dataset() == Dataset.IMPRESSIONS) {
            remember(notice, row, context);
            if (!notice.isDraft()) {
                context.output(Notice.JOINED, notice);
            }
        } else if (row.get("impression_id") != null && !notice.isDraft()) {
            waiting.add(notice, slot(context));
        } else {
            out.collect(notice.next(row, "click_id", notice.readyAt()));
        }
    }

    @Override
    boolean attempt(Notice click, Row row, long now, boolean lastChance, Context context, Collector<Notice> out)
            throws Exception {
        Optional<Facts> impression = parent(click, now, lastChance);
        if (impression.isEmpty() && !lastChance) {
            click.announce(row, "click_id", now, out);
            return false;
        }
        impression.ifPresent(facts -> {
            facts.passTo(row);
            row.set("impression_timestamp", facts.eventTime()).set("is_matched", true);
        });
        out.collect(click.next(row, "click_id", now));
        return true;
    }
}
