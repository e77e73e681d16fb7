package io.bidlake.provision.connector;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Tags;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** Writes the JSON of a connector that lands a topic of any Avro schema in a table, with its tagged fields masked. */
public final class Scaffold {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(\\w+)}}");
    private static final String KAFKAS_TRANSFORMS = "org.apache.kafka.connect.transforms.";

    private Scaffold() {}

    /** The name, topic and table must need no escaping in JSON. */
    public static String json(String name, String topic, String table, Schema schema) throws IOException {
        Schema value = AvroTypes.branches(schema).size() == 1 ? AvroTypes.present(schema) : schema;
        List<Schema.Field> fields = value.getType() == Schema.Type.RECORD ? value.getFields() : List.of();
        // Parquet cannot store a struct without fields, and such a field holds no data.
        String empty = fields.stream()
                .filter(field -> isEmptyRecord(field.schema()))
                .map(Schema.Field::name)
                .collect(Collectors.joining(","));
        Map<String, String> reshape = new TreeMap<>();
        if (value.getType() != Schema.Type.RECORD) {
            reshape.putAll(Map.of("type", KAFKAS_TRANSFORMS + "HoistField$Value", "field", "value"));
        } else if (!empty.isEmpty()) {
            reshape.putAll(Map.of("type", KAFKAS_TRANSFORMS + "ReplaceField$Value", "exclude", empty));
        }
        Map<String, String> values = Map.of(
                "name",
                name,
                "topic",
                topic,
                "table",
                table,
                "partition",
                fields.stream()
                        .filter(field -> isTime(field) && Tags.piiKind(Stream.of(value)) == null)
                        .findFirst()
                        .map(field -> "day(" + field.name() + ")")
                        .orElse(""),
                "reshapers",
                reshape.isEmpty() ? "" : "reshape,",
                "reshape",
                reshape.entrySet().stream()
                        .map(option ->
                                "\"transforms.reshape." + option.getKey() + "\": \"" + option.getValue() + "\",\n    ")
                        .collect(Collectors.joining()));
        String template = TextFiles.read(
                requireNonNull(Scaffold.class.getResourceAsStream("/connector-template.txt")), "the template");
        return PLACEHOLDER
                .matcher(template)
                .replaceAll(found -> Matcher.quoteReplacement(requireNonNull(values.get(found.group(1)))));
    }

    private static boolean isEmptyRecord(Schema type) {
        List<Schema> branches = AvroTypes.branches(type);
        return branches.size() == 1
                && branches.get(0).getType() == Schema.Type.RECORD
                && branches.get(0).getFields().isEmpty();
    }

    /** A personal one, such as a date of birth, is masked and says nothing of when the row arrives. */
    private static boolean isTime(Schema.Field field) {
        List<Schema> branches = AvroTypes.branches(field.schema());
        return branches.size() == 1
                && AvroTypes.logicalName(branches.get(0)).contains("timestamp")
                && Tags.piiKind(field) == null;
    }
}
