package io.bidlake.openrtb;

import io.bidlake.openrtb.reading.Limits;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.Bots;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.registry.RegistryException;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.wire.WireFormat;
import java.time.Duration;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.avro.Schema;

/** Decodes, validates and flattens raw messages. It knows nothing of Flink. Not thread-safe. */
public final class Normalizer {
    public static final Duration DEFAULT_MAX_LATENESS = Duration.ofHours(1);

    private static final Bots BY_AGENT_ALONE = Bots.of(List.of());

    private record AvroFormat(RawTopic topic, int schemaId) {}

    private final SchemaRegistry registry;
    private final RowLayouts layouts;
    private final Supplier<ContentRules> rules;
    private final Supplier<Bots> bots;
    private final Duration maxLateness;
    private final Map<RawTopic, Dialect> json = new EnumMap<>(RawTopic.class);
    private final Map<AvroFormat, Dialect> avro = new HashMap<>();

    public Normalizer(SchemaRegistry registry, RowLayouts layouts, Supplier<ContentRules> rules) {
        this(registry, layouts, rules, () -> BY_AGENT_ALONE, DEFAULT_MAX_LATENESS);
    }

    public Normalizer(
            SchemaRegistry registry,
            RowLayouts layouts,
            Supplier<ContentRules> rules,
            Supplier<Bots> bots,
            Duration maxLateness) {
        this.bots = bots;
        this.maxLateness = maxLateness;
        this.registry = registry;
        this.rules = rules;
        this.layouts = layouts;
    }

    /** Only a fault in the message rejects it; a fault in the registry is thrown. */
    public Outcome normalize(RawMessage message) {
        try {
            byte[] payload = message.payload();
            if (payload == null || payload.length == 0) {
                throw new Rejection(RejectReason.MALFORMED, "the message is empty");
            }
            Limits.check(Limit.MESSAGE_BYTES, payload.length, "the message");
            return dialect(message.kind(), payload).normalize(message, payload, rules.get(), bots.get(), maxLateness);
        } catch (Rejection e) {
            return new Outcome.Rejected(e.reason(), e.detail(), message.timestamp(), null, null);
        }
    }

    private Dialect dialect(RawTopic topic, byte[] payload) {
        if (!WireFormat.isFramed(payload)) {
            return json.computeIfAbsent(topic, unused -> Dialect.json(topic, layouts));
        }
        return avro.computeIfAbsent(
                new AvroFormat(topic, WireFormat.schemaId(payload)),
                format -> Dialect.avro(topic, writerSchema(format.schemaId()), layouts));
    }

    private Schema writerSchema(int id) {
        try {
            return registry.schema(id);
        } catch (RegistryException e) {
            if (e.kind() == RegistryException.Kind.UNAVAILABLE) {
                throw e;
            }
            throw new Rejection(RejectReason.UNKNOWN_SCHEMA, "schema id " + id + ": " + e.getMessage());
        }
    }
}
