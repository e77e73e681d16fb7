package io.bidlake.api.metrics;

import static java.util.Objects.requireNonNull;

import io.bidlake.api.Refusal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/**
 * Asks one question for many campaigns in one query, which costs Trino little more than for one. Those who ask while
 * the question is running for others go together in the next query, which starts a moment after that one ends.
 */
final class CampaignBatches {
    private static final int MAX_CAMPAIGNS = 50;

    private final BiFunction<MetricQuery, Set<String>, List<Slice>> read;
    private final Executor threads;
    /** A question is in here while it is running. */
    private final Map<MetricQuery, Map<String, CompletableFuture<Optional<List<Slice>>>>> waiting = new HashMap<>();

    /** The reader gives slices whose group ends in their campaign, and stops after more than the most rows. */
    CampaignBatches(BiFunction<MetricQuery, Set<String>, List<Slice>> read, Executor threads) {
        this.read = read;
        this.threads = threads;
    }

    List<Slice> slices(MetricQuery query, String campaign) {
        return Refusal.await(join(query, campaign)).orElseGet(() -> of(campaign, read.apply(query, Set.of(campaign))));
    }

    private synchronized CompletableFuture<Optional<List<Slice>>> join(MetricQuery query, String campaign) {
        if (!waiting.containsKey(query)) {
            threads.execute(() -> runWhileAsked(query));
        }
        return waiting.computeIfAbsent(query, unused -> new LinkedHashMap<>())
                .computeIfAbsent(campaign, unused -> new CompletableFuture<>());
    }

    private synchronized Map<String, CompletableFuture<Optional<List<Slice>>>> takeBatch(MetricQuery query) {
        Map<String, CompletableFuture<Optional<List<Slice>>>> all = requireNonNull(waiting.get(query));
        Map<String, CompletableFuture<Optional<List<Slice>>>> batch = all.entrySet().stream()
                .limit(MAX_CAMPAIGNS)
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
        all.keySet().removeAll(batch.keySet());
        if (batch.isEmpty()) {
            waiting.remove(query);
        }
        return batch;
    }

    private void runWhileAsked(MetricQuery query) {
        for (var batch = takeBatch(query); !batch.isEmpty(); batch = takeBatch(query)) {
            long start = System.nanoTime();
            try {
                List<Slice> slices = read.apply(query, batch.keySet());
                // If they are too many rows together, each caller asks alone.
                boolean isUsable = slices.size() <= MetricQuery.MAX_ROWS || batch.size() == 1;
                batch.forEach((campaign, answer) ->
                        answer.complete(isUsable ? Optional.of(of(campaign, slices)) : Optional.empty()));
            } catch (RuntimeException e) {
                batch.values().forEach(answer -> answer.completeExceptionally(e));
            }
            // Those who come just now would otherwise wait out a whole query before theirs.
            LockSupport.parkNanos((System.nanoTime() - start) / 10);
        }
    }

    private static List<Slice> of(String campaign, List<Slice> slices) {
        return slices.stream()
                .filter(slice -> campaign.equals(slice.group().get(slice.group().size() - 1)))
                .map(slice ->
                        slice.inGroup(slice.group().subList(0, slice.group().size() - 1)))
                .toList();
    }
}
