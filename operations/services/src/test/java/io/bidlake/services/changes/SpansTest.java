package io.bidlake.services.changes;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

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

    @Test
    void anyNumberOfBurstsFitsAStatementAndNoneIsLeftOut() {
        Spans spans = new Spans();
        List<Instant> bursts = LongStream.range(0, 5_000)
                .mapToObj(burst -> Instant.ofEpochSecond(burst * 600))
                .toList();
        bursts.forEach(burst -> spans.add(burst, burst));

        assertThat(bursts).allMatch(spans::contains);
        // Trino takes a million characters, and a statement has a few such conditions.
        assertThat(spans.condition().text().length()).isLessThan(30_000);
    }
}
