package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.schemas.rows.Row;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * An impression, click, conversion or tracking event on its way through the joins.
 *
 * @param key the id by which the next join looks for its parent, or its children find it
 * @param time the stream time of its arrival, from which its wait is counted
 * @param readyAt the stream time at which the last join let it go
 * @param isDraft whether it is only an early copy of a notice that is still waiting. A child whose own wait runs out first
 *     takes that for its parent. It is never billed
 */
public record Notice(String key, long time, long readyAt, EncodedRow row, boolean isDraft) {
    /** Where a join puts the notices that need no further one. */
    public static final OutputTag<Notice> JOINED = new OutputTag<>("joined", TypeInformation.of(Notice.class));

    /** The notice for the next join, keyed by the column. If it has no value there, any key will do. */
    Notice next(Row joined, Column keyColumn, long now) {
        return new Notice(requireNonNullElse(joined.text(keyColumn), key), time, now, joined.encode(), isDraft);
    }

    /** Sends on a draft with only what the notice said before this join, if this is the first time that the notice has failed to find its parent. */
    void announce(Row decoded, Column keyColumn, WaitingRoom.Turn turn, Collector<Notice> out) {
        // A tracking event is nobody's parent.
        if (turn.isFirst() && row.dataset() != Dataset.TRACKING_EVENTS) {
            out.collect(new Notice(requireNonNullElse(decoded.text(keyColumn), key), time, turn.now(), row, true));
        }
    }
}
