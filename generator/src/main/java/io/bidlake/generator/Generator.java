package io.bidlake.generator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.wire.AvroSerializer;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Sends a run's messages to Kafka, at its rate or at full speed, or writes them to files. */
public final class Generator {
    private final Traffic traffic;
    private final Profile profile;
    private final Rates rates;
    private final AtomicLong requestsSent = new AtomicLong();
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
    private volatile boolean stopped;
    private long lagServed;
    private @Nullable BiFunction<RawTopic, Map<String, String>, String> links;

    public Generator(Traffic traffic, Profile profile, Rates rates) {
        traffic.validate();
        this.rates = rates;
        traffic.hasRate = currency -> rates.at(currency, System.currentTimeMillis()) != null;
        this.traffic = traffic;
        this.profile = profile;
    }

    /** The messages that a run would send to the topic, without Kafka. */
    public static List<byte[]> rehearse(Traffic traffic, RawTopic topic, SchemaRegistry registry) {
        int schemaId = registry.register(topic.topic() + "-value", topic.schema());
        List<byte[]> values = new ArrayList<>();
        new Timeline(traffic, traffic.start(System.currentTimeMillis())).forEachRemaining(message -> {
            if (message.topic() == topic) {
                values.add(message.value(record -> WireFormat.encode(schemaId, topic.schema(), record)));
            }
        });
        return values;
    }

    /** Takes what makes a signed URL of a notice's fields. */
    public void fireNoticesAt(BiFunction<RawTopic, Map<String, String>, String> links) {
        if (!traffic.needsKafka() || traffic.simulateClock) {
            throw new IllegalArgumentException("--collector does not go with --output or --simulate-clock");
        }
        this.links = links;
    }

    public long requestsSent() {
        return requestsSent.get();
    }

    /** Makes {@link #run} return early, with the totals so far. */
    public void stop() {
        stopped = true;
    }

    /** Returns once Kafka has acknowledged every message that was sent, or the files have it. */
    public Totals run() {
        Path output = traffic.delivery.output;
        return output == null ? produce() : write(output);
    }

    private Totals write(Path directory) {
        try (TopicFiles files = new TopicFiles()) {
            for (RawTopic topic : RawTopic.values()) {
                if (traffic.delivery.includes(topic)) {
                    files.open(directory, topic);
                }
            }
            return play(files::write, () -> {});
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write to " + directory + ": " + e, e);
        }
    }

    private Totals produce() {
        Totals totals;
        Properties settings = new Properties();
        // The long timeouts ride out a broker's restart, and idempotence keeps the retries from doubling anything.
        settings.putAll(Map.of(
                "compression.type",
                "lz4",
                "linger.ms",
                "20",
                "batch.size",
                "131072",
                "delivery.timeout.ms",
                "600000",
                "max.block.ms",
                "600000"));
        if (links != null) {
            // By default it forgets its topics while no broker answers, and a send then holds up the calls too.
            settings.put("metadata.recovery.strategy", "none");
        }
        settings.putAll(profile.kafka());
        try (Serializer<Object> avro = avroSerializer();
                KafkaProducer<byte[], byte[]> producer =
                        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
            if (links != null) {
                // A first send to a topic waits for a broker, and would hold up the calls during an outage.
                Stream.of(RawTopic.values()).map(traffic::topic).forEach(producer::partitionsFor);
            }
            Consumer<Message> kafka = message -> send(message, avro, producer);
            totals = links == null ? play(kafka, producer::flush) : play(kafka, producer::flush, links);
        }
        Exception failed = failure.get();
        if (failed != null) {
            throw new KafkaException("Kafka did not take a message: " + failed.getMessage(), failed);
        }
        return totals;
    }

    private Totals play(
            Consumer<Message> kafka, Runnable flushKafka, BiFunction<RawTopic, Map<String, String>, String> links) {
        try (CollectorCalls calls = new CollectorCalls(links)) {
            Consumer<Message> collector = calls::fire;
            Totals totals =
                    play(message -> (CollectorCalls.canCarry(message) ? collector : kafka).accept(message), () -> {
                        flushKafka.run();
                        calls.flush();
                    });
            calls.flush();
            return totals;
        }
    }

    private Totals play(Consumer<Message> destination, Runnable flush) {
        Totals totals = new Totals(traffic.seed, rates);
        Feeds.play(traffic, traffic.start(System.currentTimeMillis()), message -> {
            awaitTurn(message, flush);
            if (stopped || failure.get() != null) {
                return false;
            }
            if (traffic.needsKafka() || message.fitsFile()) {
                if (traffic.delivery.includes(message.topic())) {
                    destination.accept(message);
                }
                message.count().accept(totals);
                requestsSent.lazySet(requireNonNull(totals.topics().get(RawTopic.BID_REQUESTS.topic()))
                        .accepted());
            }
            return true;
        });
        return totals;
    }

    private void awaitTurn(Message message, Runnable flush) {
        long lag = traffic.delivery.lagOf(message.topic());
        if (traffic.isPaced()) {
            await(message.sendAt());
        } else if (lag > lagServed) {
            // A running job's clock is at the present, so only a real wait makes it give up on this feed.
            flush.run();
            await(System.currentTimeMillis() + Math.min(lag - lagServed, traffic.delivery.pause.toMillis()));
            lagServed = lag;
        }
    }

    private void await(long time) {
        while (!stopped && System.currentTimeMillis() < time) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }

    private void send(Message message, Serializer<Object> avro, KafkaProducer<byte[], byte[]> producer) {
        String topic = traffic.topic(message.topic());
        byte[] value = message.value(record -> avro.serialize(topic, record));
        var unused = producer.send(
                new ProducerRecord<>(
                        topic,
                        null,
                        traffic.simulateClock ? message.sendAt() : null,
                        message.key().getBytes(UTF_8),
                        value),
                (metadata, error) -> {
                    if (error != null) {
                        failure.compareAndSet(null, error);
                    }
                });
    }

    /** Ours, unless the profile names another, such as Confluent's {@code KafkaAvroSerializer}. */
    @SuppressWarnings("unchecked")
    private Serializer<Object> avroSerializer() {
        String name = profile.find("generator.value.serializer").orElse(AvroSerializer.class.getName());
        try {
            Serializer<Object> serializer = Utils.newInstance(name, Serializer.class);
            serializer.configure(profile.registry(), false);
            return serializer;
        } catch (ClassNotFoundException e) {
            throw new IllegalArgumentException("The serializer " + name + " is not on the class path", e);
        }
    }
}
