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
import java.util.Map;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.storage.Converter;
import org.jspecify.annotations.Nullable;

/** Avro in Confluent's wire format, to and from Connect's data. It takes the settings of Confluent's converter. */
public final class AvroConverter implements Converter, Versioned {
    private final BoundedCache<Schema, ToConnect.Mapping> toConnect = new BoundedCache<>(ToConnect::of);
    private final BoundedCache<org.apache.kafka.connect.data.Schema, ToAvro.Mapping> toAvro =
            new BoundedCache<>(ToAvro::of);
    private final AvroSerializer serializer = new AvroSerializer();
    private @Nullable SchemaRegistry registry;

    public AvroConverter() {}

    /** A converter that reads with this registry, and needs no {@link #configure}. */
    public AvroConverter(SchemaRegistry registry) {
        this.registry = registry;
    }

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
        serializer.configure(settings, isKey);
        // With errors.tolerance=all, any exception would send a good record to the dead-letter topic.
        registry = RegistryClient.waitingOutOutages(settings);
    }

    @Override
    public SchemaAndValue toConnectData(String topic, byte @Nullable [] message) {
        if (message == null) {
            return SchemaAndValue.NULL;
        }
        if (!WireFormat.isFramed(message)) {
            throw new DataException(
                    "The message does not start with a zero byte and a schema id, so it is not framed Avro");
        }
        int id = WireFormat.schemaId(message);
        Schema writer = writerSchema(id);
        ToConnect.Mapping mapping = toConnect.get(writer);
        BoundedDecoder in = WireFormat.decoder(message, writer);
        try {
            Object value = mapping.reader().read(in);
            in.expectEnd();
            return new SchemaAndValue(mapping.schema(), value);
        } catch (IOException | RuntimeException | StackOverflowError e) {
            // No cause is attached, because its message may quote data.
            throw new DataException("The message does not fit schema " + id + " at byte " + in.position());
        }
    }

    private Schema writerSchema(int id) {
        try {
            return requireNonNull(registry, "configure() was not called").schema(id);
        } catch (RegistryException e) {
            throw new DataException("Cannot read a message of schema " + id + ": " + e.getMessage(), e);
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
            throw e.kind() == RegistryException.Kind.UNAVAILABLE
                    ? new org.apache.kafka.connect.errors.RetriableException(e.getMessage(), e)
                    : new DataException(e.getMessage(), e);
        } catch (ClassCastException | ArithmeticException | AvroRuntimeException | IllegalArgumentException e) {
            throw new DataException("A value for " + topic + " does not fit its schema ("
                    + e.getClass().getSimpleName() + ")");
        }
    }

    @Override
    public ConfigDef config() {
        return RegistrySettings.definition();
    }

    @Override
    public String version() {
        return PluginVersion.get();
    }
}
