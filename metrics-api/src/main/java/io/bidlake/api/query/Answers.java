package io.bidlake.api.query;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.bidlake.api.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Keeps answers for a few seconds. One that is asked for again is renewed behind the caller's back, and only once. */
public final class Answers {
    private static final Duration RENEW = Duration.ofSeconds(3);
    private static final Duration EXPIRE = Duration.ofSeconds(12);
    private static final int MAX_ROWS = 500_000;
    private static final Logger CACHE_LOG = Logger.getLogger("com.github.benmanes.caffeine");

    /** Two are the same question if their keys are equal. */
    private record Question(Object key, Supplier<?> ask, ToIntFunction<Object> size) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Question question && key.equals(question.key);
        }

        @Override
        public int hashCode() {
            return key.hashCode();
        }
    }

    private final AsyncLoadingCache<Question, Measured<?>> cache;

    public Answers(Freshness freshness, Executor threads) {
        // It would log every refusal, with a stack trace.
        CACHE_LOG.setLevel(Level.SEVERE);
        cache = Caffeine.newBuilder()
                .refreshAfterWrite(RENEW)
                .expireAfterWrite(EXPIRE)
                .maximumWeight(MAX_ROWS)
                .<Question, Measured<?>>weigher(
                        (question, answer) -> 10 + question.size().applyAsInt(answer.value()))
                .executor(threads)
                .buildAsync(question -> freshness.measured(question.ask()));
    }

    public Measured<Sheet> sheet(Object key, List<String> columns, Supplier<List<List<@Nullable Object>>> rows) {
        return get(
                key, () -> new Sheet(columns, rows.get()), sheet -> sheet.rows().size());
    }

    @SuppressWarnings("unchecked") // A key has one kind of answer.
    public <T> Measured<T> get(Object key, Supplier<T> ask, ToIntFunction<T> rows) {
        return (Measured<T>) Refusal.await(cache.get(new Question(key, ask, value -> rows.applyAsInt((T) value))));
    }
}
