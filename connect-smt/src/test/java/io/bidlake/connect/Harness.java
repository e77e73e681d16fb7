package io.bidlake.connect;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.connect.fields.FieldName;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.ConnectSchema;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.junit.jupiter.params.provider.Arguments;

/** Runs a transform on one side of a record, and checks that it leaves the other side alone. */
record Harness(Side side, Transformation<SinkRecord> transform) {
    static final String KEY = "0123456789abcdef-test";

    private static final Schema GEO = SchemaBuilder.struct()
            .optional()
            .field("lat", Schema.FLOAT64_SCHEMA)
            .field("zip", Schema.OPTIONAL_STRING_SCHEMA)
            .build();
    private static final Schema EID = SchemaBuilder.struct()
            .field("source", Schema.STRING_SCHEMA)
            .field("id", Schema.STRING_SCHEMA)
            .build();
    static final Schema USER = SchemaBuilder.struct()
            .name("User")
            .version(3)
            .doc("A user.")
            .parameter("owner", "ads")
            .field(
                    "id",
                    SchemaBuilder.string()
                            .defaultValue("anonymous")
                            .doc("The id.")
                            .parameter("pii", "id")
                            .build())
            .field(
                    "ip",
                    SchemaBuilder.string().optional().parameter("pii", "ip").build())
            .field("number", Schema.INT64_SCHEMA)
            .field("coppa", Schema.OPTIONAL_INT32_SCHEMA)
            .field(
                    "note",
                    SchemaBuilder.string().optional().defaultValue("none").build())
            .field("geo", GEO)
            .field("eids", SchemaBuilder.array(EID).build())
            .field(
                    "ext",
                    SchemaBuilder.map(Schema.STRING_SCHEMA, Schema.STRING_SCHEMA)
                            .build())
            .build();

    static Struct user() {
        return new Struct(USER)
                .put("id", "alice")
                .put("ip", "203.0.113.77")
                .put("number", 42L)
                .put("coppa", 1)
                .put("geo", new Struct(GEO).put("lat", -33.8688).put("zip", "90210"))
                .put(
                        "eids",
                        List.of(
                                new Struct(EID).put("source", "a.example").put("id", "alice"),
                                new Struct(EID).put("source", "b.example").put("id", "bob")))
                .put("ext", Map.of("mail", "alice", "plan", "free"));
    }

    /** The same as {@link #user}, as JSON without a schema gives it. Its maps cannot be changed. */
    static Map<String, Object> schemalessUser() {
        return Map.of(
                "id",
                "alice",
                "ip",
                "203.0.113.77",
                "number",
                42L,
                "coppa",
                1L,
                "geo",
                Map.of("lat", -33.8688, "zip", "90210"),
                "eids",
                List.of(Map.of("source", "a.example", "id", "alice"), Map.of("source", "b.example", "id", "bob")),
                "ext",
                Map.of("mail", "alice", "plan", "free"));
    }

    /** Each side, with and without a schema. */
    static Stream<Arguments> everyWay() {
        return Arrays.stream(Side.values())
                .flatMap(side -> Stream.of(Arguments.of(side, user()), Arguments.of(side, schemalessUser())));
    }

    @SuppressWarnings("unchecked")
    static Harness of(Class<?> type, Side side, String... options) {
        try {
            var transform =
                    (Transformation<SinkRecord>) Class.forName(type.getName() + (side == Side.KEY ? "$Key" : "$Value"))
                            .getConstructor()
                            .newInstance();
            transform.configure(Arrays.stream(options)
                    .map(option -> option.split("=", 2))
                    .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])));
            return new Harness(side, transform);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    static SinkRecord record(Side side, Object value) {
        Schema schema = value instanceof Struct struct ? struct.schema() : null;
        return side == Side.KEY
                ? new SinkRecord("t", 0, schema, value, null, "other", 7)
                : new SinkRecord("t", 0, null, "other", schema, value, 7);
    }

    static List<Object> at(Object value, String path) {
        return FieldName.parse(path).valuesIn(value);
    }

    Object apply(Object value) {
        SinkRecord result = transform.apply(record(side, value));
        assertThat(side == Side.KEY ? result.value() : result.key()).isEqualTo("other");
        ConnectSchema.validateValue(
                requireNonNullElse(side.schema(result), Schema.OPTIONAL_STRING_SCHEMA),
                side.schema(result) == null ? null : side.value(result));
        return side.value(result);
    }
}
