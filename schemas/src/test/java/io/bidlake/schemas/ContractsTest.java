package io.bidlake.schemas;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class ContractsTest {
    static Stream<Schema> schemas() {
        return Stream.concat(
                Arrays.stream(RawTopic.values()).map(RawTopic::schema),
                Arrays.stream(Dataset.values()).map(Dataset::schema));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("schemas")
    void everyFieldHasADoc(Schema schema) {
        assertThat(fields(schema))
                .isNotEmpty()
                .allSatisfy(field -> assertThat(field.doc()).as(field.name()).isNotBlank());
    }

    @ParameterizedTest
    @EnumSource
    void everyRawFieldIsOptionalSoThatTheJobDecidesWhatIsMissing(RawTopic topic) {
        assertThat(fields(topic.schema())).allMatch(field -> field.defaultVal() == JsonProperties.NULL_VALUE);
    }

    private static Stream<Schema.Field> fields(Schema type) {
        return switch (type.getType()) {
            case RECORD ->
                type.getFields().stream().flatMap(field -> Stream.concat(Stream.of(field), fields(field.schema())));
            case ARRAY -> fields(type.getElementType());
            case UNION -> type.getTypes().stream().flatMap(ContractsTest::fields);
            default -> Stream.empty();
        };
    }
}
