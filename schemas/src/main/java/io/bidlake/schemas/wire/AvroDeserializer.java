package io.bidlake.schemas.wire;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.RegistryException;
import io.bidlake.schemas.registry.SchemaRegistry;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DatumReader;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Reads Confluent's wire format into Avro's generic values, each with its writer's schema. While the registry is away
 * it blocks, so that an error from here means a fault in the message, or that the registry refuses this client.
 */
public final class AvroDeserializer implements Deserializer<Object> {

    private final Map<Integer, DatumReader<Object>> readers = new ConcurrentHashMap<>();
    private @Nullable SchemaRegistry registry;

    public AvroDeserializer() {}

    /** A deserializer that reads with this registry, and needs no {@link #configure}. */
    public AvroDeserializer(SchemaRegistry registry) {
        this.registry = registry;
    }

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
        registry = RegistryClient.waitingOutOutages(settings);
    }

    @Override
    public @Nullable Object deserialize(String topic, byte @Nullable [] message) {
        if (message == null) {
            return null;
        }
        if (!WireFormat.isFramed(message)) {
            throw new SerializationException("The message does not start with a zero byte and a schema id");
        }
        int id = WireFormat.schemaId(message);
        Schema schema = requireNonNull(registry, "configure() was not called").schema(id);
        BoundedDecoder decoder = WireFormat.decoder(message, schema);
        try {
            Object value = readers.computeIfAbsent(id, unused -> new GenericDatumReader<>(schema))
                    .read(null, decoder);
            decoder.expectEnd();
            return value;
        } catch (IOException | RuntimeException | StackOverflowError e) {
            // No cause is attached, because Avro's messages may quote data.
            throw new SerializationException(
                    "The message does not fit schema " + id + " at byte " + decoder.position());
        }
    }

    /** Empty if the message is not a record that can be read. An outage or a refusal of the registry is still thrown. */
    public Optional<GenericRecord> tryRecord(byte @Nullable [] message) {
        try {
            return deserialize("", message) instanceof GenericRecord record ? Optional.of(record) : Optional.empty();
        } catch (SerializationException | RegistryException e) {
            if (e instanceof RegistryException problem && problem.saysNothingOfTheData()) {
                throw e;
            }
            return Optional.empty();
        }
    }
}
