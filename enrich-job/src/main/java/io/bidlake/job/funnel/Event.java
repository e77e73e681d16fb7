package io.bidlake.job.funnel;

import io.bidlake.job.openrtb.RawMessage;
import io.bidlake.job.rows.EncodedRow;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.OutputTag;

/**
 * An accepted message on its way through the job, with its rows encoded already.
 *
 * @param source kept until the event is known not to be a duplicate, whose reject needs the original bytes
 * @param id what a duplicate would share with it
 * @param time its stream time
 */
public record Event(RawMessage source, String id, long time, long receivedAt, List<EncodedRow> rows) {
    /** Where an operator puts the rows that are finished. */
    public static final OutputTag<EncodedRow> ROWS = new OutputTag<>("rows", TypeInformation.of(EncodedRow.class));
}
