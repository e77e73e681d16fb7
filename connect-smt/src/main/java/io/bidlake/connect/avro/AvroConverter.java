package io.bidlake.connect.avro;

import static java.util.Objects.requireNonNull;

import io.bidlake.connect.BoundedCache;
import io.bidlake.connect.PluginVersion;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.RegistryException;
import io.bidlake.schemas.registry.RegistrySettings;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.wire.AvroSerializer;
import io.bidlake.schemas.wire.BoundedDecoder;
import io.bidlake.schemas.wire.WireFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.errors.RetriableException;
import org.apache.kafka.connect.storage.Converter;
import org.jspecify.annotations.Nullable;

/** Avro in Confluent's wire format, to and from Connect's data. It takes the settings of Confluent's converter. */
public final class AvroConverter implements Converter, Versioned {
    private static final String VERIFY_SUBJECT = "verify.subject";

    public static final String NAMED_TIMES = "named.times";

    private static final Duration REFUSAL_LIFE = Duration.ofSeconds(10);

    /** The frame is the bytes that name the schema. */
    private record Use(String topic, ByteBuffer frame) {}

    private record Writer(Schema avro, ToConnect.Mapping mapping) {}

    private record Refusal(Instant time, String reason) {}

    /** An error, because with errors.tolerance=all Connect sets the record aside at any exception, and carries on. */
    private static final class RegistryFailure extends Error {
        private static final long serialVersionUID = 1L;

        RegistryFailure(RegistryException cause) {
            super(cause.getMessage(), cause);
        }
    }

    private final Map<Use, Writer> known = new HashMap<>();
    /** So that a topic of messages which are refused costs no call to the registry for each. */
    private final Map<Use, Refusal> refused = new HashMap<>();

    private final BoundedCache<org.apache.kafka.connect.data.Schema, ToAvro.Mapping> toAvro =
            new BoundedCache<>(ToAvro::of);
    private final AvroSerializer serializer = new AvroSerializer();
    private @Nullable SchemaRegistry registry;
    private @Nullable RegistryClient verifier;
    private boolean isInWorker;
    private boolean isKey;
    private boolean readsNamedTimes;

    public AvroConverter() {}

    /** A converter that reads with this registry, and needs no {@link #configure}. */
    public AvroConverter(SchemaRegistry registry) {
        this(registry, false);
    }

    public AvroConverter(SchemaRegistry registry, boolean readsNamedTimes) {
        this.registry = registry;
        this.readsNamedTimes = readsNamedTimes;
    }

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
        serializer.configure(settings, isKey);
        // With errors.tolerance=all, any exception would send a good record to the dead-letter topic.
        RegistryClient client = RegistryClient.waitingOutOutages(settings);
        AbstractConfig options = new AbstractConfig(config(), settings, false);
        this.isKey = isKey;
        isInWorker = true;
        registry = client;
        verifier = options.getBoolean(VERIFY_SUBJECT) ? client : null;
        readsNamedTimes = options.getBoolean(NAMED_TIMES);
    }

    @Override
    public SchemaAndValue toConnectData(String topic, @Nullable Headers headers, byte @Nullable [] message) {
        Header frame = headers == null
                ? null
                : headers.lastHeader(isKey ? WireFormat.KEY_FRAME_HEADER : WireFormat.VALUE_FRAME_HEADER);
        return toConnectData(
                topic, frame == null || message == null ? message : WireFormat.withFrame(frame.value(), message));
    }

    @Override
    public SchemaAndValue toConnectData(String topic, byte @Nullable [] message) {
        if (message == null) {
            return SchemaAndValue.NULL;
        }
        if (WireFormat.frameLength(message) == 0) {
            throw new DataException(
                    "The message does not start with a zero byte and a schema id, so it is not framed Avro");
        }
        Writer writer = writer(topic, message);
        BoundedDecoder in = WireFormat.decoder(message, writer.avro());
        try {
            Object value = writer.mapping().reader().read(in);
            in.expectEnd();
            return new SchemaAndValue(writer.mapping().schema(), value);
        } catch (IOException | RuntimeException | StackOverflowError e) {
            // No cause is attached, because its message may quote data.
            throw new DataException(
                    "The message does not fit schema " + WireFormat.schemaName(message) + " at byte " + in.position());
        }
    }

    private Writer writer(String topic, byte[] message) {
        Use use = new Use(topic, ByteBuffer.wrap(Arrays.copyOf(message, WireFormat.frameLength(message))));
        Writer writer = known.get(use);
        if (writer != null) {
            return writer;
        }
        refused.values().removeIf(refusal -> refusal.time().plus(REFUSAL_LIFE).isBefore(Instant.now()));
        if (refused.containsKey(use)) {
            throw new DataException(refused.get(use).reason());
        }
        try {
            Schema avro = WireFormat.writer(message, requireNonNull(registry, "configure() was not called"));
            if (verifier != null) {
                checkSubject(verifier, use, avro, message);
            }
            return known.computeIfAbsent(use, unused -> new Writer(avro, ToConnect.of(avro, readsNamedTimes)));
        } catch (RegistryException e) {
            if (e.saysNothingOfTheData()) {
                if (!isInWorker) {
                    throw e;
                }
                throw new RegistryFailure(e);
            }
            throw new DataException(
                    "Cannot read a message of schema " + WireFormat.schemaName(message) + ": " + e.getMessage(), e);
        }
    }

    /** The subjects are those of Confluent's three strategies: by topic, by record, and by both. */
    private void checkSubject(RegistryClient client, Use use, Schema avro, byte[] message) {
        List<String> subjects = List.of(
                use.topic() + (isKey ? "-key" : "-value"), avro.getFullName(), use.topic() + "-" + avro.getFullName());
        boolean isRegistered = WireFormat.isFramed(message)
                ? client.subjects(WireFormat.schemaId(message)).stream().anyMatch(subjects::contains)
                : subjects.stream()
                        .anyMatch(subject -> client.find(subject, avro).isPresent());
        if (!isRegistered) {
            String reason = "Schema " + WireFormat.schemaName(message) + " is not a version of "
                    + String.join(" or ", subjects);
            refused.put(use, new Refusal(Instant.now(), reason));
            throw new DataException(reason);
        }
    }

    @Override
    public byte @Nullable [] fromConnectData(
            String topic, org.apache.kafka.connect.data.@Nullable Schema schema, @Nullable Object value) {
        if (value == null) {
            return null;
        }
        if (schema == null) {
            throw new DataException("Avro needs a schema, and this record has none");
        }
        ToAvro.Mapping mapping = toAvro.get(schema);
        try {
            return serializer.serialize(
                    topic, mapping.schema(), mapping.converter().apply(value));
        } catch (RegistryException e) {
            switch (e.kind()) {
                case REFUSED -> throw new RegistryFailure(e);
                case UNAVAILABLE -> throw new RetriableException(e.getMessage(), e);
                default -> throw new DataException(e.getMessage(), e);
            }
        } catch (ClassCastException | ArithmeticException | AvroRuntimeException | IllegalArgumentException e) {
            throw new DataException("A value for " + topic + " does not fit its schema ("
                    + e.getClass().getSimpleName() + ")");
        }
    }

    @Override
    public ConfigDef config() {
        return RegistrySettings.definition()
                .define(
                        VERIFY_SUBJECT,
                        ConfigDef.Type.BOOLEAN,
                        false,
                        ConfigDef.Importance.MEDIUM,
                        "When reading, fail a message whose schema is not registered for its topic or under its record's name, and so has passed no compatibility check.")
                .define(
                        NAMED_TIMES,
                        ConfigDef.Type.BOOLEAN,
                        false,
                        ConfigDef.Importance.MEDIUM,
                        "Read numbers that `connect.name` marks as dates and times, such as Debezium's, as those. A table that has them as numbers cannot take that.");
    }

    @Override
    public String version() {
        return PluginVersion.get();
    }
}
