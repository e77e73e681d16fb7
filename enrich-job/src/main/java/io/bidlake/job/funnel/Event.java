package io.bidlake.job.funnel;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.openrtb.Identity;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Timed;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.EncodedRow;
import java.time.Duration;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * An accepted message that may yet be a duplicate, with its rows encoded already.
 *
 * @param source kept for the reject of a duplicate, which needs the original bytes
 * @param fingerprint what tells it from other messages with its id
 * @param requestId its request's id, or null
 * @param time its stream time
 * @param facts of a request, {@link Facts#ofRequest its parts}; of a response, that of each bid; of any other, its parties
 */
public record Event(
        RawMessage source,
        String id,
        long fingerprint,
        @Nullable String requestId,
        long time,
        long receivedAt,
        List<EncodedRow> rows,
        List<byte[]> facts) {
    /** Where an operator puts the rows that are finished. */
    public static final OutputTag<EncodedRow> ROWS = new OutputTag<>("rows", TypeInformation.of(EncodedRow.class));

    /** Its id among those of all topics. These keys are stored in savepoints. */
    String key() {
        return source.kind().topic() + "/" + id;
    }

    /** Its identity among those of all topics. A response's fingerprint covers the rest of its id. */
    String identityKey() {
        return fingerprint == Identity.ID_ONLY
                ? key()
                : source.kind().topic() + "#" + Identity.of(requireNonNullElse(requestId, id), fingerprint);
    }

    boolean repeats(@Nullable Timed<?> earlier, Duration horizon) {
        return earlier != null && isNear(earlier.time(), horizon);
    }

    boolean isNear(long otherTime, Duration horizon) {
        return Math.abs(time - otherTime) <= horizon.toMillis();
    }

    Outcome.Rejected asDuplicate(RowLayouts layouts) {
        return new Outcome.Rejected(
                RejectReason.DUPLICATE,
                "an earlier event has the same id",
                receivedAt,
                source.kind() == RawTopic.BID_RESPONSES ? requestId : id,
                layouts.decode(rows.get(0)));
    }
}
