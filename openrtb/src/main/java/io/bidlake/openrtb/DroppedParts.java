package io.bidlake.openrtb;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.openrtb.rules.Screening;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Repair;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The imps or bids of one message that give no row. They cost the others nothing, and leave a trace. */
final class DroppedParts {
    private static final String RULE = "dropped";

    private final Node message;
    private @Nullable Rejection first;
    private String path = "";
    private int count;

    DroppedParts(Node message) {
        this.message = message;
    }

    /** A limit is one on the whole message, so it is passed on. */
    void add(FieldPath part, Rejection fault) {
        if (fault.reason() == RejectReason.TOO_LARGE) {
            throw fault;
        }
        message.warn(Repair.DROPPED, part.path());
        if (count++ == 0) {
            first = fault;
            path = part.path();
        }
    }

    /** A message of nothing but faults is a reject, and must not pass for a no-bid. */
    void checkSomeAreLeft(List<Flattener.Flat> rows) {
        if (rows.isEmpty() && first != null) {
            throw first;
        }
    }

    Optional<Screening.Finding> finding() {
        return Optional.ofNullable(first)
                .map(fault -> new Screening.Finding(
                        path,
                        new ContentRules.Match(
                                RULE, fault.detail() + (count > 1 ? ", and " + (count - 1) + " more" : ""))));
    }
}
