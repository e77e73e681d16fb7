package io.bidlake.provision.connector;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.connect.avro.AvroConverter;
import io.bidlake.openrtb.Normalizer;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.services.connect.Chain;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MaskingTest {
    private static final int SEEDS = 400;

    private final MemoryRegistry registry = new MemoryRegistry();
    private final AvroConverter converter = new AvroConverter(registry);

    /** Its keys and values, as they would land. */
    private String landed(Chain chain, byte[] message) {
        SchemaAndValue read = converter.toConnectData("t", message);
        SinkRecord after = chain.apply(new SinkRecord("t", 0, null, null, read.schema(), read.value(), 0))
                .orElseThrow();
        assertThat(after.value()).as("a row must not vanish").isNotNull();
        return Leaves.of(after.value()).toString();
    }

    private byte[] framed(TaggedSchemas click) {
        return WireFormat.encode(registry.register("raw", click.schema), click.schema, click.value);
    }

    private static Chain chain(Path file) {
        return new Chain(new ConnectorConfig(ConnectorFile.read(file).config()));
    }

    private String throughTheJob(byte[] click) {
        Normalizer job = new Normalizer(
                registry, new RowLayouts(registry, "out" + Arrays.hashCode(click), 100), () -> ContentRules.NONE);
        Outcome outcome =
                job.normalize(new RawMessage(RawTopic.CLICKS, "clicks", 0, 0, 1_768_073_400_000L, false, null, click));
        return landed(
                chain(Path.of("../../connectors/clicks.json")),
                ((Outcome.Accepted) outcome).encoded().get(0).framed());
    }

    @Test
    void nothingTaggedComesOutOfTheJobAndTheShippedConnector() throws IOException {
        List<String> rows = new ArrayList<>();
        for (int seed = 0; seed < SEEDS; seed++) {
            TaggedSchemas click = new TaggedSchemas(seed);
            rows.add(throughTheJob(framed(click)));
            assertThat(rows.get(seed)).as("%s", click.schema).doesNotContain(TaggedSchemas.SECRET);
        }
        assertManyAreMaskedAndManyAreNot(rows);
    }

    @Test
    void nothingTaggedComesOutOfAConnectorThatWasScaffoldedBeforeTheTags(@TempDir Path folder) throws IOException {
        Schema first =
                SchemaBuilder.record("R0").fields().requiredString("click_id").endRecord();
        Chain chain = chain(Files.writeString(folder.resolve("c.json"), Scaffold.json("c", "t", "db.t", first)));
        List<String> rows = new ArrayList<>();
        for (int seed = 0; seed < SEEDS; seed++) {
            TaggedSchemas click = new TaggedSchemas(seed);
            try {
                rows.add(landed(chain, framed(click)));
                assertThat(rows.get(rows.size() - 1)).as("%s", click.schema).doesNotContain(TaggedSchemas.SECRET);
            } catch (DataException refused) {
                assertThat(refused).hasMessageContaining("contains itself");
            }
        }
        assertManyAreMaskedAndManyAreNot(rows);
    }

    private static void assertManyAreMaskedAndManyAreNot(List<String> rows) {
        assertThat(rows).filteredOn(row -> row.contains("k1:")).hasSizeGreaterThan(SEEDS / 5);
        assertThat(rows).filteredOn(row -> row.contains(TaggedSchemas.PLAIN)).hasSizeGreaterThan(SEEDS / 5);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lmt        | 0    | https://shop.example/shoes?utm_source=x,
            coppa      | 1    | https://shop.example/shoes,
            us_privacy | 1YYN | https://shop.example/shoes,
            """)
    void aClicksUrlKeepsItsCampaignParametersUnlessItsUserIsRestricted(String signal, String value, String expected) {
        String url = "https://ann:pw@shop.example/shoes?mail=a%40b.example&utm_source=x&ip=192.0.2.7#top";
        assertThat(throughTheJob(PlainJson.bytes(Map.of("click_id", "c", "click_url", url, signal, value))))
                .contains("click_url=" + expected);
    }
}
