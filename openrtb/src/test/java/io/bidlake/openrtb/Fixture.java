package io.bidlake.openrtb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.openrtb.mapping.Mappings;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.Bots;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.wire.WireFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;

/** Gives messages to a normalizer, and shows what became of them. JSON here may use single quotes. */
final class Fixture {
    /** The Kafka time of every message: 2026-01-10T19:30:00Z. */
    static final long NOW = 1_768_073_400_000L;

    private static final Bots BOTS = Bots.of(List.of());

    private final SchemaRegistry registry;
    private final RowLayouts layouts;
    private final Normalizer normalizer;
    private final Map<Schema, Integer> writerIds = new HashMap<>();
    private ContentRules rules = ContentRules.NONE;
    private DeclaredColumns columns = DeclaredColumns.NONE;
    private Mappings mappings = Mappings.NONE;
    private Consents consents = Consents.byDefault();

    Fixture() {
        this(new MemoryRegistry(), RowLayouts.DEFAULT_MAX_ADDED_COLUMNS);
    }

    Fixture(SchemaRegistry registry, int maxAddedColumns) {
        this.registry = registry;
        layouts = new RowLayouts(registry, Dataset.TOPIC_PREFIX, maxAddedColumns);
        normalizer = new Normalizer(
                registry,
                layouts,
                new Normalizer.Setup(() -> rules, () -> BOTS, () -> consents, () -> columns, () -> mappings),
                Normalizer.DEFAULT_MAX_LATENESS);
    }

    Fixture withRules(String json) {
        rules = ContentRules.parse(json.replace('\'', '"'));
        return this;
    }

    Fixture withColumns(String json) {
        columns = DeclaredColumns.parse(json.replace('\'', '"'));
        return this;
    }

    Fixture withPrivacy(String json) {
        consents = Consents.parse(json.replace('\'', '"'));
        return this;
    }

    Fixture withMappings(String json) {
        mappings = Mappings.parse(json.replace('\'', '"'));
        return this;
    }

    /** Those columns of each row, with decimals in their shortest form. */
    List<String> values(RawTopic topic, byte[] payload, String... names) {
        return rows(topic, payload).stream()
                .map(row -> Arrays.stream(names)
                        .map(name -> row.get(name) instanceof BigDecimal decimal
                                ? decimal.stripTrailingZeros().toPlainString()
                                : String.valueOf(row.get(name)))
                        .collect(Collectors.joining(" ")))
                .toList();
    }

    static byte[] gzip(byte[] bytes) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    static byte[] json(String text) {
        return text.replace('\'', '"').getBytes(UTF_8);
    }

    /** Frames a value that is given in Avro's JSON encoding. */
    byte[] avro(String schemaText, String value) {
        Schema schema = new Schema.Parser().parse(schemaText.replace('\'', '"'));
        try {
            return avro(
                    schema,
                    new GenericDatumReader<>(schema)
                            .read(null, DecoderFactory.get().jsonDecoder(schema, value.replace('\'', '"'))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    byte[] avro(Schema schema, Object value) {
        return WireFormat.encode(register(schema), schema, value);
    }

    int register(Schema writer) {
        return writerIds.computeIfAbsent(writer, unused -> registry.register("writer-" + writer.hashCode(), writer));
    }

    Outcome normalize(RawTopic topic, byte[] payload) {
        return normalize(new RawMessage(topic, topic.topic(), 1, 42, NOW, false, null, payload));
    }

    Outcome normalize(RawMessage message) {
        return normalizer.normalize(message);
    }

    /** The rows, as they are read back from their encoding. */
    List<Map<String, Object>> rows(RawTopic topic, byte[] payload) {
        Outcome outcome = normalize(topic, payload);
        assertThat(outcome).isInstanceOf(Outcome.Accepted.class);
        return ((Outcome.Accepted) outcome)
                .encoded().stream().map(row -> layouts.decode(row).toMap()).toList();
    }

    Schema rowSchema(RawTopic topic, byte[] payload) {
        return registry.schema(WireFormat.schemaId(
                ((Outcome.Accepted) normalize(topic, payload)).encoded().get(0).framed()));
    }

    Outcome.Rejected reject(RawTopic topic, byte[] payload) {
        Outcome outcome = normalize(topic, payload);
        assertThat(outcome).isInstanceOf(Outcome.Rejected.class);
        return (Outcome.Rejected) outcome;
    }

    RowLayouts layouts() {
        return layouts;
    }
}
