package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.job.rows.EncodedRow;
import io.bidlake.job.rows.Row;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.OutputTag;

/**
 * An impression, click or conversion on its way through the joins.
 *
 * @param key the id by which the next join looks for its parent, or its children find it
 * @param time the stream time of its arrival, from which its wait is counted
 * @param readyAt the stream time at which the last join let it go
 */
public record Notice(String key, long time, long readyAt, EncodedRow row) {
    /** Where a join puts the notices that need no further one. */
    public static final OutputTag<Notice> JOINED = new OutputTag<>("joined", TypeInformation.of(Notice.class));

    /** The notice for the next join, keyed by the column. If it has no value there, any key will do. */
    Notice next(Row joined, String keyColumn, long now) {
        return new Notice(requireNonNullElse(joined.text(keyColumn), key), time, now, joined.encode());
    }
}
