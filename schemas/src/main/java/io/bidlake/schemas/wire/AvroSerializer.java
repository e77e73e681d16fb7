package io.bidlake.schemas.wire;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.RegistrySettings;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericContainer;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Writes Avro's generic values in Confluent's wire format, under the subject {@code <topic>-key} or
 * {@code <topic>-value}. Confluent's {@code KafkaAvroSerializer} takes the same values and settings.
 */
public final class AvroSerializer implements Serializer<Object> {
    private static final Map<Class<?>, Schema> PRIMITIVES = Map.of(
            String.class, Schema.create(Schema.Type.STRING),
            Boolean.class, Schema.create(Schema.Type.BOOLEAN),
            Integer.class, Schema.create(Schema.Type.INT),
            Long.class, Schema.create(Schema.Type.LONG),
            Float.class, Schema.create(Schema.Type.FLOAT),
            Double.class, Schema.create(Schema.Type.DOUBLE),
            byte[].class, Schema.create(Schema.Type.BYTES));

    // Avro's own equals ignores docs and aliases; schemas that differ only so can share an id.
    private record Registration(String topic, Schema schema) {}

    private final Map<Registration, Integer> ids = new ConcurrentHashMap<>();
    private @Nullable RegistryClient registry;
    private boolean autoRegister;
    private boolean isKey;

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
        this.registry = RegistryClient.failingFast(settings);
        this.autoRegister = new RegistrySettings(settings).autoRegister();
        this.isKey = isKey;
    }

    @Override
    public byte @Nullable [] serialize(String topic, @Nullable Object value) {
        if (value == null) {
            return null;
        }
        Schema schema =
                value instanceof GenericContainer container ? container.getSchema() : PRIMITIVES.get(value.getClass());
        if (schema == null) {
            throw new SerializationException("A " + value.getClass().getName() + " is not an Avro value");
        }
        return serialize(topic, schema, value instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : value);
    }

    /** For values that do not carry their schema, such as maps and unions. */
    public byte[] serialize(String topic, Schema schema, Object value) {
        return WireFormat.encode(ids.computeIfAbsent(new Registration(topic, schema), this::id), schema, value);
    }

    private int id(Registration registration) {
        RegistryClient client = requireNonNull(registry, "configure() was not called");
        String subject = registration.topic() + (isKey ? "-key" : "-value");
        if (autoRegister) {
            return client.register(subject, registration.schema());
        }
        return client.find(subject, registration.schema())
                .orElseThrow(() -> new SerializationException("Subject " + subject + " lacks this schema, and "
                        + RegistrySettings.AUTO_REGISTER + " is false"));
    }
}
