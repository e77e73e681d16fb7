package io.bidlake.collector;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.bidlake.settings.KafkaErrors;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Sends the spool to Kafka, and deletes each segment once Kafka has it. After a kill, one may go again: the job rejects those repeats. */
final class Forwarder implements AutoCloseable {
    private static final Duration PAUSE = Duration.ofMillis(250);
    private static final Duration SYNC_AFTER = Duration.ofSeconds(1);
    private static final Duration LAST_CHANCE = Duration.ofSeconds(5);

    private final Spool spool;
    private final Properties settings = new Properties();
    private final Log sending = new Log("Sending to Kafka");
    private final Log syncing = new Log("Syncing the spool");
    private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(2);
    private final Queue<Long> waiting = new ArrayDeque<>();
    /** The oldest segment's records that Kafka has yet to take, so that a second try repeats none of the others. */
    private List<RawRecord> unsent = List.of();

    private @Nullable KafkaProducer<String, String> producer;

    Forwarder(Spool spool, Properties kafka) {
        this.spool = spool;
        // The producer retries for as long as an outage lasts, because only its own retries never double a record.
        settings.putAll(Map.of(
                "compression.type", "lz4",
                "linger.ms", "100",
                "batch.size", "131072",
                "max.block.ms", "5000",
                "delivery.timeout.ms", Integer.toString(Integer.MAX_VALUE)));
        settings.putAll(kafka);
        // A segment is deleted on Kafka's word, whatever the profile asks of other producers.
        settings.put("acks", "all");
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    void start() {
        threads.scheduleWithFixedDelay(this::forward, 0, PAUSE.toMillis(), MILLISECONDS);
        threads.scheduleWithFixedDelay(this::syncBacklog, 0, SYNC_AFTER.toMillis(), MILLISECONDS);
    }

    private synchronized void forward() {
        try {
            // To seal at each try of a long outage would make tiny files until the disk had no inodes left.
            if (waiting.isEmpty()) {
                waiting.addAll(spool.sealedSegments());
            }
            while (!waiting.isEmpty()) {
                send(unsent.isEmpty() ? spool.read(waiting.element()) : unsent);
                spool.remove(waiting.remove());
                sending.works();
            }
        } catch (IOException | ExecutionException | RuntimeException e) {
            sending.fails(KafkaErrors.explain(e.toString()).orElse(e.toString()));
            // Some failures, such as a refused sign-in, leave a producer useless.
            closeProducer();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void send(List<RawRecord> records) throws ExecutionException, InterruptedException {
        unsent = records;
        if (producer == null) {
            producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
        }
        // Each record of a topic that cannot be found would wait for it anew.
        for (String topic : records.stream().map(RawRecord::topic).distinct().toList()) {
            producer.partitionsFor(topic);
        }
        List<Future<?>> answers = new ArrayList<>();
        for (RawRecord record : records) {
            // The record's own time is the present, which the job's clock goes by. The message has the call's.
            answers.add(producer.send(new ProducerRecord<>(record.topic(), record.key(), record.json())));
        }
        producer.flush();
        List<RawRecord> refused = new ArrayList<>();
        ExecutionException failure = null;
        for (int index = 0; index < records.size(); index++) {
            try {
                answers.get(index).get();
            } catch (ExecutionException e) {
                refused.add(records.get(index));
                failure = e;
            }
        }
        unsent = refused;
        if (failure != null) {
            throw failure;
        }
    }

    /** While Kafka keeps up, a record leaves the machine sooner than syncing would be worth. */
    private void syncBacklog() {
        try {
            if (spool.age().compareTo(SYNC_AFTER) > 0) {
                spool.sync();
                syncing.works();
            }
        } catch (IOException e) {
            syncing.fails(e.toString());
        }
    }

    private synchronized void closeProducer() {
        KafkaProducer<String, String> old = producer;
        producer = null;
        if (old != null) {
            old.close(Duration.ZERO);
        }
    }

    /** What Kafka does not take soon stays in the spool, for the next start. */
    @Override
    public void close() {
        threads.execute(this::forward);
        threads.shutdown();
        try {
            if (threads.awaitTermination(LAST_CHANCE.toMillis(), MILLISECONDS)) {
                closeProducer();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            threads.shutdownNow();
        }
    }
}
