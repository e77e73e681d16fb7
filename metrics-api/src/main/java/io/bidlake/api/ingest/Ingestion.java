package io.bidlake.api.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.api.Backends;
import io.bidlake.api.Refusal;
import io.bidlake.schemas.RawHeaders;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/** Puts posted events on their raw topics. */
public final class Ingestion implements AutoCloseable {
    private static final Map<String, String> IMPATIENT = Map.of(
            "acks",
            "all",
            "compression.type",
            "lz4",
            "linger.ms",
            "2",
            "max.block.ms",
            "3000",
            "request.timeout.ms",
            "3000",
            "delivery.timeout.ms",
            "4000");
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final Backends backends;
    private @Nullable KafkaProducer<byte[], byte[]> producer;

    public Ingestion(Backends backends) {
        this.backends = backends;
    }

    /** Returns once Kafka has them all. They go as backfill, because what was accepted must count however old it is. */
    public void send(List<AdEvent> events) {
        try {
            long deadline = System.nanoTime() + PATIENCE.toNanos();
            List<Future<RecordMetadata>> sent = new ArrayList<>();
            for (AdEvent event : events) {
                Future<RecordMetadata> record = producer()
                        .send(new ProducerRecord<>(
                                event.topic().topic(),
                                null,
                                event.id().getBytes(UTF_8),
                                event.message(),
                                List.of(new RecordHeader(RawHeaders.BACKFILL, new byte[0]))));
                sent.add(record);
                if (record.isDone()) {
                    record.get(); // Each further one would wait as long for a broker that is away.
                }
            }
            for (Future<RecordMetadata> record : sent) {
                record.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
            }
        } catch (ExecutionException | TimeoutException | RuntimeException e) {
            throw Refusal.unavailable("Kafka", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Refusal.unavailable("Kafka", e);
        }
    }

    private synchronized KafkaProducer<byte[], byte[]> producer() {
        producer = producer == null ? backends.producers().apply(IMPATIENT) : producer;
        return producer;
    }

    @Override
    public synchronized void close() {
        if (producer != null) {
            producer.close(Duration.ZERO);
        }
    }
}
