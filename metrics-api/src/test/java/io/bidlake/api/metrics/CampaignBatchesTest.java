package io.bidlake.api.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.bidlake.api.query.Granularity;
import io.bidlake.api.query.Range;
import io.bidlake.schemas.Measures;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CampaignBatchesTest {
    private static final MetricQuery QUERY = new MetricQuery(
            new Range(Instant.EPOCH, Instant.ofEpochSecond(60)),
            Granularity.MINUTE,
            List.of(),
            Map.of(),
            ZoneOffset.UTC);

    /** A campaign has as many rows as its name says. */
    @ParameterizedTest
    @CsvSource({"3,1", "49999,4"})
    void callersWhoMeetShareAQueryAndEachGetsItsOwnRows(int largest, int queries) throws Exception {
        Queue<Set<String>> asked = new ConcurrentLinkedQueue<>();
        CompletableFuture<Runnable> held = new CompletableFuture<>();
        CampaignBatches batches = new CampaignBatches(
                (query, campaigns) -> {
                    asked.add(Set.copyOf(campaigns));
                    return campaigns.stream()
                            .flatMap(campaign -> Collections.nCopies(
                                    Integer.parseInt(campaign),
                                    new Slice(Instant.EPOCH, Granularity.MINUTE, List.of(campaign), Measures.NONE))
                                    .stream())
                            .limit(MetricQuery.MAX_ROWS + 1)
                            .toList();
                },
                held::complete);
        Map<Integer, Integer> answers = new ConcurrentHashMap<>();
        List<Thread> callers = Stream.of(1, 2, largest)
                .map(rows -> new Thread(() ->
                        answers.put(rows, batches.slices(QUERY, rows.toString()).size())))
                .toList();

        callers.forEach(Thread::start);
        await().until(() -> callers.stream().allMatch(caller -> caller.getState() == Thread.State.WAITING));
        held.get().run();
        for (Thread caller : callers) {
            caller.join();
        }

        assertThat(answers).isEqualTo(Map.of(1, 1, 2, 2, largest, largest));
        assertThat(asked).hasSize(queries);
    }
}
