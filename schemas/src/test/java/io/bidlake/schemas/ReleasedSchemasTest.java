package io.bidlake.schemas;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

/**
 * What producers write and what tables hold must keep working. {@code released-fields.txt} lists every field that has
 * been released; add the lines of new ones when releasing, and never change a line.
 */
class ReleasedSchemasTest {
    private static final Path RELEASED = Path.of("src/test/resources/released-fields.txt");

    @Test
    void noFieldGoesOrChangesItsTypeAndNewOnesAreOptional() throws IOException {
        List<String> present = new ArrayList<>();
        Arrays.stream(RawTopic.values()).forEach(topic -> describe(topic.schema(), new HashSet<>(), present));
        Arrays.stream(Dataset.values()).forEach(dataset -> describe(dataset.schema(), new HashSet<>(), present));

        List<String> released = Files.readAllLines(RELEASED);
        Set<String> releasedRecords =
                released.stream().map(ReleasedSchemasTest::recordOf).collect(Collectors.toSet());

        assertThat(present).containsAll(released);
        assertThat(present.stream()
                        .filter(field -> !released.contains(field)
                                && releasedRecords.contains(recordOf(field))
                                && !field.endsWith(" = null")))
                .as("new fields without a default")
                .isEmpty();
    }

    private static String recordOf(String field) {
        return field.substring(0, field.indexOf(' '));
    }

    private static String describe(Schema type, Set<String> seen, List<String> fields) {
        if (type.getType() == Schema.Type.RECORD && seen.add(type.getFullName())) {
            for (Schema.Field field : type.getFields()) {
                fields.add(type.getFullName().replace("io.bidlake.", "") + " " + field.name() + ": "
                        + describe(field.schema(), seen, fields) + (field.hasDefaultValue() ? " = null" : ""));
            }
        }
        return switch (type.getType()) {
            case UNION ->
                type.getTypes().stream()
                        .map(branch -> describe(branch, seen, fields))
                        .collect(Collectors.joining("|"));
            case ARRAY -> "[" + describe(type.getElementType(), seen, fields) + "]";
            default ->
                type.getName()
                        + (type.getType() == Schema.Type.RECORD
                                        || type.getObjectProps().isEmpty()
                                ? ""
                                : new TreeMap<>(type.getObjectProps()).values());
        };
    }
}
