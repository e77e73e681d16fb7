package io.bidlake.openrtb.rows;

import static io.bidlake.settings.JsonFiles.check;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.openrtb.reading.LoosePath;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.schemas.AvroTypes;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Column;
import io.bidlake.settings.JsonFiles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/** What {@code columns.json} says: for each table, further columns and the paths that fill them. */
public record DeclaredColumns(Map<Dataset, List<AddedField>> byTable) {
    /** A file may have declared these before they were shipped. It then says where they come from. */
    private static final Set<String> SHIPPED_LATER = Set.of(Column.EXCHANGE.name(), Column.REFUND_OF.name());

    public static final DeclaredColumns NONE = new DeclaredColumns(Map.of());

    private static final Map<String, Schema> TYPES = new TreeMap<>(Map.of(
            "string", Schema.create(Schema.Type.STRING),
            "long", Schema.create(Schema.Type.LONG),
            "double", Schema.create(Schema.Type.DOUBLE),
            "boolean", Schema.create(Schema.Type.BOOLEAN),
            "decimal",
                    LogicalTypes.decimal(Reading.DECIMAL_DIGITS, Reading.DECIMAL_SCALE)
                            .addToSchema(Schema.create(Schema.Type.BYTES)),
            "timestamp", LogicalTypes.timestampMillis().addToSchema(Schema.create(Schema.Type.LONG))));
    private static final Map<String, String> OTHER_TYPE_NAMES = Map.of(
            "varchar", "string", "text", "string", "int", "long", "integer", "long", "bigint", "long", "float",
            "double");
    private static final List<String> TAGS = List.of("id", "ip", "geo");

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static DeclaredColumns parse(String json) {
        JsonNode file = JsonFiles.object(json);
        JsonFiles.checkKeys(
                file,
                Arrays.stream(RawTopic.values())
                        .flatMap(topic -> topic.facts().stream())
                        .map(DeclaredColumns::key)
                        .toList());
        Map<Dataset, List<AddedField>> byTable = new EnumMap<>(Dataset.class);
        for (RawTopic topic : RawTopic.values()) {
            for (Dataset table : topic.facts()) {
                byTable.put(table, JsonFiles.at(key(table), () -> columns(topic, table, file.path(key(table)))));
            }
        }
        return new DeclaredColumns(byTable);
    }

    /** Its name in the file. */
    public static String key(Dataset table) {
        return table.name().toLowerCase(Locale.ROOT);
    }

    public List<AddedField> of(Dataset table) {
        return byTable.getOrDefault(table, List.of());
    }

    private static List<AddedField> columns(RawTopic topic, Dataset table, JsonNode lines) {
        check(lines.isArray() || lines.isMissingNode(), "it must be an array of columns");
        Set<String> names = new HashSet<>();
        List<AddedField> columns = new ArrayList<>();
        for (JsonNode line : lines) {
            columns.add(JsonFiles.at("column " + (columns.size() + 1), () -> {
                JsonFiles.checkKeys(line, List.of("name", "from", "type", "pii", "doc"));
                String name = JsonFiles.text(line, "name", "");
                check(
                        name.matches("[a-z][a-z0-9_]{0,99}"),
                        "name must be lower-case letters, digits and _, from a letter on");
                check(
                        (table.schema().getField(name) == null || SHIPPED_LATER.contains(name)) && names.add(name),
                        "the table has a column " + name + " already");
                return column(topic, table, name, line);
            }));
        }
        return columns;
    }

    private static AddedField column(RawTopic topic, Dataset table, String name, JsonNode line) {
        String from = JsonFiles.text(line, "from", "");
        check(
                !from.matches("(?s)|\\$?\\..*|.*(\\.\\.|[\\[*]).*|.*\\."),
                "from must be names joined by dots, such as imp.ext.gpid, without array positions");
        LoosePath path = new LoosePath(Shape.of(topic.schema()), from, Reading.TEXT);
        check(path.field().reading() != Reading.OBJECT, from + " is an object; name a field in it");
        check(table != Dataset.NO_BIDS || path.level() == 0, "a no-bid has no " + from);
        String pii = line.has("pii") ? line.get("pii").asText() : null;
        check(pii == null || TAGS.contains(pii), "pii must be one of " + TAGS);
        return new AddedField(
                from,
                path.level(),
                type(JsonFiles.text(line, "type", "")),
                pii,
                line.has("doc") ? JsonFiles.text(line, "doc", "") : null,
                name);
    }

    private static Schema type(String written) {
        String name = written.toLowerCase(Locale.ROOT).replaceFirst("\\[]$", "");
        Schema type = TYPES.get(OTHER_TYPE_NAMES.getOrDefault(name, name));
        if (type == null) {
            throw new IllegalArgumentException(
                    "type must be one of " + TYPES.keySet() + ", with [] after it for an array");
        }
        return written.endsWith("[]") ? Schema.createArray(AvroTypes.optional(type)) : type;
    }

    public static boolean isNumber(AddedField column) {
        return List.of(Reading.LONG, Reading.NUMBER, Reading.DECIMAL).contains(reading(column.type()));
    }

    /** The reading that gives values of a declared column's type. */
    static Reading reading(Schema type) {
        return switch (type.getType()) {
            case ARRAY -> reading(AvroTypes.present(type.getElementType()));
            case LONG -> AvroTypes.logicalName(type).isEmpty() ? Reading.LONG : Reading.TIME;
            case DOUBLE -> Reading.NUMBER;
            case BOOLEAN -> Reading.FLAG;
            case BYTES -> Reading.DECIMAL;
            default -> Reading.TEXT;
        };
    }

    /**
     * A table's declared fields, then a writer's own. Each has any tag that the user, the writer or our schema gives its
     * path, so that no column shows what another masks.
     */
    public List<AddedField> beside(
            Dataset table, List<AddedField> written, Shape shape, Map<String, String> writersTags) {
        Map<String, String> declaredTags = new HashMap<>();
        List<AddedField> fields = new ArrayList<>();
        for (AddedField field : of(table)) {
            LoosePath path = new LoosePath(shape, field.path(), Reading.TEXT);
            String place = path.field().path();
            if (field.pii() != null) {
                declaredTags.put(place, field.pii());
            }
            fields.add(field.tagged(Stream.of(path.pii(), writersTags.get(place), field.pii())
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null)));
        }
        fields.addAll(written);
        fields.replaceAll(field -> field.pii() != null
                ? field
                : field.tagged(declaredTags.get(
                        field.declaredName() == null
                                ? field.path()
                                : new LoosePath(shape, field.path(), Reading.TEXT)
                                        .field()
                                        .path())));
        return fields;
    }
}
