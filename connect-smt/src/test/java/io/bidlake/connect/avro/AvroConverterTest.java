package io.bidlake.connect.avro;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.BasicAuthenticator;
import com.sun.net.httpserver.HttpServer;
import io.bidlake.connect.Pseudonymize;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.schemas.wire.WireFormat;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.connect.data.ConnectSchema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AvroConverterTest {
    @AutoClose
    private static RegistryServer server;

    private static RegistryClient registry;

    private final AvroConverter converter = converter("false");

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        server = new RegistryServer(folder, 0);
        registry = RegistryClient.failingFast(Map.of("schema.registry.url", server.url()));
        registry.setCompatibility("", "NONE");
    }

    private static AvroConverter converter(String verifySubject) {
        AvroConverter converter = new AvroConverter();
        converter.configure(Map.of("schema.registry.url", server.url(), "verify.subject", verifySubject), false);
        return converter;
    }

    private static byte[] message(String field, Object value) {
        Schema schema = new Schema.Parser()
                .parse(("{'type':'record','name':'R','fields':[{'name':'f'," + field + "}]}").replace('\'', '"'));
        GenericRecord record = new GenericData.Record(schema);
        record.put(0, value);
        return WireFormat.encode(registry.register("in-value", schema), schema, record);
    }

    /** Connect tolerates every exception, so only an error keeps a good record from the dead letters. */
    @Test
    void aRefusalByTheRegistryIsNoFaultOfTheRecord(@TempDir Path folder) throws IOException {
        try (RegistryServer locked = new RegistryServer(
                folder,
                HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0),
                new BasicAuthenticator("registry") {
                    @Override
                    public boolean checkCredentials(String user, String password) {
                        return false;
                    }
                })) {
            converter.configure(Map.of("schema.registry.url", locked.url(), "refusal.timeout.ms", "0"), false);

            assertThatThrownBy(() -> read("'type':'int'", 1))
                    .isNotInstanceOf(Exception.class)
                    .hasMessageContaining("HTTP 401");
            assertThatThrownBy(() -> converter.fromConnectData(
                            "out", SchemaBuilder.int32().build(), 1))
                    .isNotInstanceOf(Exception.class)
                    .hasMessageContaining("HTTP 401");
        }
    }

    private Struct read(String field, Object value) {
        return (Struct) converter.toConnectData("in", message(field, value)).value();
    }

    static LongStream seeds() {
        return LongStream.range(0, 300);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void randomSchemasAndValuesComeBackByteForByte(long seed) {
        RandomAvro random = new RandomAvro(seed);
        Schema schema = random.record(3);
        MemoryRegistry memory = new MemoryRegistry();
        AvroConverter reader = new AvroConverter(memory);
        for (int count = 0; count < 5; count++) {
            byte[] sent = WireFormat.encode(memory.register("s", schema), schema, random.value(schema, 5));

            SchemaAndValue connect = reader.toConnectData("t", sent);
            ConnectSchema.validateValue(connect.schema(), connect.value());
            ToAvro.Mapping back = ToAvro.of(connect.schema());

            assertThat(SchemaNormalization.toParsingForm(back.schema()))
                    .isEqualTo(SchemaNormalization.toParsingForm(schema));
            assertThat(back.schema()).as("logical types too").isEqualTo(schema);
            assertThat(WireFormat.encode(1, back.schema(), back.convert(connect.value())))
                    .isEqualTo(sent);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "timestamp-millis,1768073400123",
        "timestamp-micros,1768073400123456",
        "timestamp-nanos,1768073400123456789",
        "local-timestamp-micros,1768073400123456"
    })
    void everyUnitOfTimeGivesTheSameInstant(String logicalType, long value) {
        Struct struct = read("'type':{'type':'long','logicalType':'" + logicalType + "'}", value);

        assertThat(struct.schema().field("f").schema().name()).isEqualTo("org.apache.kafka.connect.data.Timestamp");
        assertThat(Instant.ofEpochMilli(((java.util.Date) struct.get("f")).getTime()))
                .hasToString("2026-01-10T19:30:00.123Z");
    }

    @Test
    void aNullIsNotReadAsTheDefaultAndTagsTravel() {
        Struct struct = read("'type':['string','null'],'default':'x','pii':'id'", null);

        assertThat(struct.get("f")).isNull();
        assertThat(struct.schema().field("f").schema().parameters()).containsEntry("pii", "id");
        assertThat(read("'type':'int','default':7", 1)
                        .schema()
                        .field("f")
                        .schema()
                        .defaultValue())
                .isEqualTo(7);
    }

    @Test
    void writesWhatASourceConnectorGives() {
        var schema = SchemaBuilder.struct()
                .field("small", org.apache.kafka.connect.data.Schema.INT8_SCHEMA)
                .field(
                        "names",
                        SchemaBuilder.map(
                                        org.apache.kafka.connect.data.Schema.INT32_SCHEMA,
                                        org.apache.kafka.connect.data.Schema.STRING_SCHEMA)
                                .build())
                .build();

        byte[] message = converter.fromConnectData(
                "out", schema, new Struct(schema).put("small", (byte) 3).put("names", Map.of(1, "one")));

        assertThat(new AvroDeserializer(registry).deserialize("out", message))
                .hasToString("{\"small\": 3, \"names\": [{\"key\": 1, \"value\": \"one\"}]}");
        assertThat(converter.fromConnectData("out", schema, null)).isNull();
        assertThat(converter.toConnectData("out", null)).isEqualTo(SchemaAndValue.NULL);
    }

    @Test
    void badBytesFailWithoutShowingThem() {
        byte[] good = message("'type':'string'", "alice-secret");

        for (byte[] bad : List.of(
                "alice-secret".getBytes(UTF_8),
                Arrays.copyOf(good, good.length - 1),
                Arrays.copyOf(good, good.length + 1),
                WireFormat.header(999_999))) {
            assertThatThrownBy(() -> converter.toConnectData("in", bad))
                    .isInstanceOf(DataException.class)
                    .hasMessageNotContaining("alice");
        }
    }

    @Test
    void readsDebeziumsNamesUnderTheRecordsOwnSubjectAndWithTheIdInAHeader() {
        Schema schema = AvroTypes.parser().parse("""
                {'type':'record','name':'Value','namespace':'my-server.public.orders','fields':[
                 {'name':'at','type':{'type':'long','connect.name':'io.debezium.time.MicroTimestamp'}}]}""".replace('\'', '"'));
        Headers headers = new RecordHeaders()
                .add(
                        "__value_schema_id",
                        WireFormat.header(registry.register("my-server.public.orders.Value", schema)));

        Struct order = (Struct) converter("true")
                .toConnectData("orders", headers, new byte[] {14})
                .value();

        assertThat(order.get("at")).isEqualTo(7L);
        assertThat(order.schema().field("at").schema().name()).isEqualTo("io.debezium.time.MicroTimestamp");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fields=mail", "tags=secret"})
    void theInnerLevelsOfARecursiveRecordAreMaskedWithItsFields(String option) {
        Schema schema = new Schema.Parser().parse("""
                {'type':'record','name':'Node','fields':[{'name':'mail','type':'string','class':'secret'},{'name':'next','type':['null','Node']}]}""".replace('\'', '"'));
        GenericRecord inner = new GenericRecordBuilder(schema)
                .set("mail", "bob")
                .set("next", null)
                .build();
        GenericRecord outer = new GenericRecordBuilder(schema)
                .set("mail", "alice")
                .set("next", inner)
                .build();
        SchemaAndValue read =
                converter.toConnectData("in", WireFormat.encode(registry.register("in-value", schema), schema, outer));
        Transformation<SinkRecord> mask = new Pseudonymize.Value<>();
        mask.configure(
                Map.of("key", "0123456789abcdef", "tag.name", "class", option.split("=")[0], option.split("=")[1]));

        assertThat(read.value().toString()).contains("bob");
        assertThat(mask.apply(new SinkRecord("in", 0, null, null, read.schema(), read.value(), 0))
                        .value()
                        .toString())
                .doesNotContain("alice", "bob");
    }

    @Test
    void canRefuseAnotherTopicsSchema() {
        byte[] message = message("'type':'string'", "x");

        assertThat(converter("true").toConnectData("in", message).value()).isNotNull();
        assertThatThrownBy(() -> converter("true").toConnectData("other", message))
                .hasMessageContaining("is not a version of other-value");
    }
}
