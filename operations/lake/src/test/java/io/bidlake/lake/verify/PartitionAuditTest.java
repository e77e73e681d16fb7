package io.bidlake.lake.verify;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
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
}
