package io.bidlake.openrtb;

import io.bidlake.openrtb.encoding.Payload;
import io.bidlake.openrtb.encoding.Payloads;
import io.bidlake.openrtb.mapping.Mappings;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.Bots;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.SchemaRegistry;
import java.time.Duration;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.avro.Schema;

/** Decodes, validates and flattens raw messages. It knows nothing of Flink. Not thread-safe. */
public final class Normalizer {
    public static final Duration DEFAULT_MAX_LATENESS = Duration.ofDays(90);

    private static final Bots BY_AGENT_ALONE = Bots.of(List.of());

    /** What the user's files say now. */
    public record Setup(
            Supplier<ContentRules> rules,
            Supplier<Bots> bots,
            Supplier<Consents> consents,
            Supplier<DeclaredColumns> columns,
            Supplier<Mappings> mappings) {
        public static Setup of(
                Supplier<ContentRules> rules, Consents consents, DeclaredColumns columns, Mappings mappings) {
            return new Setup(rules, () -> BY_AGENT_ALONE, () -> consents, () -> columns, () -> mappings);
        }
    }

    private final Payloads payloads;
    private final RowLayouts layouts;
    private final Setup setup;
    private final Duration maxLateness;
    private final Map<RawTopic, Dialect> json = new EnumMap<>(RawTopic.class);
    /** By the identity of the writer's schema, because Avro's own equality is slow and ignores docs. */
    private final Map<RawTopic, Map<Schema, Dialect>> avro = new EnumMap<>(RawTopic.class);

    private DeclaredColumns columns = DeclaredColumns.NONE;

    public Normalizer(SchemaRegistry registry, RowLayouts layouts, Supplier<ContentRules> rules) {
        this(
                registry,
                layouts,
                Setup.of(rules, Consents.byDefault(), DeclaredColumns.NONE, Mappings.NONE),
                DEFAULT_MAX_LATENESS);
    }

    public Normalizer(SchemaRegistry registry, RowLayouts layouts, Setup setup, Duration maxLateness) {
        this.payloads = new Payloads(registry);
        this.layouts = layouts;
        this.setup = setup;
        this.maxLateness = maxLateness;
    }

    /** Only a fault in the message rejects it; a fault in the registry is thrown. */
    public Outcome normalize(RawMessage message) {
        try {
            Payload sent = payloads.of(message.kind(), message.payload());
            Payload payload = setup.mappings()
                    .get()
                    .of(message.kind())
                    .map(mapping -> mapping.apply(sent))
                    .orElse(sent);
            return dialect(message.kind(), payload)
                    .normalize(
                            message,
                            payload,
                            new Judges(
                                    setup.rules().get(),
                                    setup.bots().get(),
                                    setup.consents().get()),
                            maxLateness);
        } catch (Rejection e) {
            return new Outcome.Rejected(e.reason(), e.detail(), message.timestamp(), null, null);
        }
    }

    @SuppressWarnings("ReferenceEquality") // A file that has been read again gives another instance.
    private Dialect dialect(RawTopic topic, Payload payload) {
        DeclaredColumns latest = setup.columns().get();
        if (latest != columns) {
            columns = latest;
            json.clear();
            avro.clear();
        }
        return payload instanceof Payload.Avro framed
                ? avro.computeIfAbsent(topic, unused -> new IdentityHashMap<>())
                        .computeIfAbsent(framed.writer(), writer -> Dialect.avro(topic, writer, layouts, columns))
                : json.computeIfAbsent(topic, unused -> Dialect.json(topic, layouts, columns));
    }
}
