package io.bidlake.lake.maintain;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class UpkeepRecordTest {
    private static Instant minute(int minute) {
        return Instant.parse("2030-01-15T08:00:00Z").plusSeconds(60L * minute);
    }

    @Test
    void failuresAreAProblemOnceTheyLastAndUntilARoundSucceeds() {
        UpkeepRecord failing = new UpkeepRecord(0, 0, 0, null)
                .after(minute(0), minute(1), List.of())
                .after(minute(5), minute(6), List.of("Trino is away."))
                .after(minute(20), minute(21), List.of("Settlement has stopped."));

        assertThat(failing.succeededAt()).isEqualTo(minute(1).getEpochSecond());
        assertThat(failing.problem(minute(21))).isEmpty();
        assertThat(failing.problem(minute(22)))
                .contains("Upkeep has failed since 2030-01-15T08:06:00Z. Settlement has stopped.");
        assertThat(failing.after(minute(25), minute(26), List.of()).problem(minute(60)))
                .isEmpty();
    }
}
