package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.openrtb.Outcome;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawHeaders;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import io.bidlake.services.Topics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/** Sends raw messages that are marked as history, so that they are never too late. */
public final class Backfill implements AutoCloseable {
    private final KafkaProducer<byte[], byte[]> producer;
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

    public Backfill(Deployment deployment, Map<String, String> producerSettings) {
        // The producer would wait a minute for a broker that is away, and then only fail its callbacks.
        Topics.join(deployment.admin().describeCluster().clusterId());
        Map<String, String> settings = new HashMap<>(Map.of(
                "compression.type",
                "lz4",
                "linger.ms",
                "20",
                "batch.size",
                "131072",
                "max.request.size",
                Integer.toString(2 * Limit.MESSAGE_BYTES.max())));
        settings.putAll(producerSettings);
        producer = deployment.newProducer(settings);
    }

    public KafkaProducer<byte[], byte[]> producer() {
        return producer;
    }

    /** Keyed by its id, so that of two with one id the earlier is the one that counts. */
    public void send(
            RawTopic topic, byte[] payload, Outcome outcome, OptionalLong originalTime, @Nullable String exchange) {
        checkFailure();
        String key = outcome instanceof Outcome.Accepted accepted ? accepted.id() : null;
        List<Header> headers = new ArrayList<>(List.of(new RecordHeader(RawHeaders.BACKFILL, new byte[0])));
        originalTime.ifPresent(time -> headers.add(
                new RecordHeader(RawHeaders.ORIGINAL_TIME, Long.toString(time).getBytes(UTF_8))));
        if (exchange != null) {
            headers.add(new RecordHeader(RawHeaders.EXCHANGE, exchange.getBytes(UTF_8)));
        }
        var unused = producer.send(
                new ProducerRecord<>(topic.topic(), null, key == null ? null : key.getBytes(UTF_8), payload, headers),
                (metadata, error) -> {
                    if (error != null) {
                        failure.compareAndSet(null, error);
                    }
                });
    }

    private void checkFailure() {
        Exception failed = failure.get();
        if (failed != null) {
            throw new Failure(
                    "Kafka did not take a message: " + Problems.describe(failed)
                            + " Sending the same again bills nothing twice.",
                    failed);
        }
    }

    /** For a command that is being stopped: waits a little for Kafka, and says whether it has all that was sent before. */
    public boolean stop() {
        return CompletableFuture.supplyAsync(() -> {
                    producer.flush();
                    return failure.get() == null;
                })
                .completeOnTimeout(false, 5, TimeUnit.SECONDS)
                .exceptionally(closed -> false)
                .join();
    }

    /** Returns once Kafka has them all. */
    @Override
    public void close() {
        producer.close();
        checkFailure();
    }
}
