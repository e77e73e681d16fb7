package io.bidlake.lake.settle;

import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import java.util.stream.LongStream;
import java.util.TreeSet;
import java.util.Random;
import java.time.Instant;
import static org.assertj.core.api.Assertions.assertThat;

class SpansTest {
    @Test
    void spansCoverExactlyWhatWasAdded() {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            Spans spans = new Spans();
            Set<Long> days = new TreeSet<>();
            for (int span = random.nextInt(1, 8); span > 0; span--) {
                long first = random.nextInt(1, 40);
                long last = first + random.nextInt(6);
                spans.add(Instant.EPOCH.plus(Duration.ofDays(first)), Instant.EPOCH.plus(Duration.ofDays(last)));
                LongStream.rangeClosed(first, last).forEach(days::add);
            }
            assertThat(spans.days()).containsExactlyElementsOf(days);
        }
    }
}
