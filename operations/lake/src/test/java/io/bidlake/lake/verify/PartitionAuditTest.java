package io.bidlake.lake.verify;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

class PartitionAuditTest {
    // Offset 3 is a transaction marker.
    private final PartitionAudit audit = new PartitionAudit(0, 6, Roaring64NavigableMap.bitmapOf(0, 1, 2, 4, 5));

    @BeforeEach
    void allButTheLastTwoAreAccountedFor() {
        audit.addRow(Dataset.BID_RESPONSES, 0, 0, 2);
        audit.addRow(Dataset.BID_RESPONSES, 0, 1, 2);
        audit.addRow(Dataset.NO_BIDS, 1, 0, 1);
        audit.addReject(2, true);
    }

    @Test
    void aMessageIsLostWithNoRowsOrWithSomeOfThem() {
        audit.addRow(Dataset.BID_RESPONSES, 4, 0, 3);
        audit.addRow(Dataset.BID_RESPONSES, 4, 2, 3);

        assertThat(audit.lost().toArray()).containsExactly(4, 5);
        assertThat(audit.doubled().toArray()).isEmpty();
    }

    @Test
    void aMessageIsDoubledByARepeatedRowOrASecondOutcome() {
        audit.addRow(Dataset.BID_RESPONSES, 0, 1, 2);
        audit.addReject(1, true);
        audit.addReject(2, true);

        assertThat(audit.doubled().toArray()).containsExactly(0, 1, 2);
    }

    @Test
    void aRowWithoutAMessageIsFound() {
        audit.addRow(Dataset.NO_BIDS, 3, 0, 1);

        assertThat(audit.unsent().toArray()).containsExactly(3);
    }

    @Test
    void onlyMessagesBeforeTheOffsetAreExcused() {
        PartitionAudit audit = new PartitionAudit(0, 4, Roaring64NavigableMap.bitmapOf(0, 1, 2, 3));
        audit.addRow(Dataset.BID_REQUESTS, 1, 0, 2);
        audit.addRow(Dataset.BID_REQUESTS, 3, 1, 2);

        assertThat(audit.excuseBefore(2)).isEqualTo(2);
        assertThat(audit.lost().toArray()).containsExactly(2, 3);
        assertThat(List.of(
                        audit.lacks(Dataset.BID_REQUESTS, 3, 0),
                        audit.lacks(Dataset.BID_REQUESTS, 3, 1),
                        audit.lacks(Dataset.REJECTED_EVENTS, 3, 0)))
                .containsExactly(true, false, false);
    }
}
