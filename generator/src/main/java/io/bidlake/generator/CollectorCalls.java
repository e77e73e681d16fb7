package io.bidlake.generator;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Fires notices at the collector as an exchange does: each again and again, until it is answered. */
final class CollectorCalls implements AutoCloseable {
    private static final int AT_ONCE = 16;
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final Duration PAUSE = Duration.ofMillis(250);
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    /** The job would take a click with the client's own agent for a bot's. */
    private static final String BROWSER =
            "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36";

    private final BiFunction<RawTopic, Map<String, String>, String> links;
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Semaphore free = new Semaphore(AT_ONCE);
    private final AtomicReference<@Nullable String> failure = new AtomicReference<>();

    CollectorCalls(BiFunction<RawTopic, Map<String, String>, String> links) {
        this.links = links;
    }

    /** No URL has damaged bytes, and the collector would mend a missing id. */
    static boolean canCarry(Message message) {
        return message.topic().isFlat()
                && message.fitsFile()
                && message.draft().record().get(0) != null;
    }

    void fire(Message message) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(links.apply(message.topic(), fields(message))))
                .header("User-Agent", BROWSER)
                .timeout(TIMEOUT)
                .build();
        check();
        free.acquireUninterruptibly();
        threads.execute(() -> {
            try {
                call(request);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } finally {
                free.release();
            }
        });
    }

    private void call(HttpRequest request) throws InterruptedException {
        String collector = "The collector at " + request.uri().getAuthority();
        for (Instant end = Instant.now().plus(PATIENCE); Instant.now().isBefore(end); Thread.sleep(PAUSE.toMillis())) {
            try {
                HttpResponse<String> answer = http.send(request, HttpResponse.BodyHandlers.ofString());
                if (answer.statusCode() / 100 == 4) {
                    failure.set(
                            collector + " refuses a notice: " + answer.body().strip());
                }
                if (answer.statusCode() / 100 != 5) {
                    return;
                }
            } catch (IOException restarting) {
                // It may have kept the call all the same, and then the job rejects the next as a duplicate.
            }
        }
        failure.set(collector + " has taken no notice for " + PATIENCE.toMinutes() + " minutes.");
    }

    private static Map<String, String> fields(Message message) {
        Map<String, String> fields = new LinkedHashMap<>();
        try {
            PlainJson.MAPPER
                    .readTree(OpenRtbJson.encode(message.draft().record()))
                    .forEachEntry((name, value) -> fields.put(name, text(value)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return fields;
    }

    private static String text(JsonNode value) {
        if (value.isArray()) {
            return value.valueStream().map(JsonNode::asText).collect(joining(","));
        }
        return value.isNumber() ? value.decimalValue().toPlainString() : value.asText();
    }

    /** Returns once every call has been answered. */
    void flush() {
        free.acquireUninterruptibly(AT_ONCE);
        free.release(AT_ONCE);
        check();
    }

    private void check() {
        String failed = failure.get();
        if (failed != null) {
            throw new IllegalStateException(failed);
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
