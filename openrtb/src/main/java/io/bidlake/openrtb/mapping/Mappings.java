package io.bidlake.openrtb.mapping;

import static io.bidlake.settings.JsonFiles.check;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.JsonFiles;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What {@code mappings.json} says: the raw topics whose messages are not in our shape. */
public record Mappings(Map<RawTopic, Mapping> byTopic) {
    public static final Mappings NONE = new Mappings(Map.of());

    private static final List<String> KEYS =
            List.of("columns only opted_out message fields codes defaults price_unit price_per time_zone time_pattern"
                    .split(" "));

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static Mappings parse(String json) {
        JsonNode file = JsonFiles.object(json);
        JsonFiles.checkKeys(file, RawTopic.names());
        Map<RawTopic, Mapping> byTopic = new EnumMap<>(RawTopic.class);
        for (RawTopic topic : RawTopic.values()) {
            if (file.has(topic.topic())) {
                byTopic.put(topic, JsonFiles.at(topic.topic(), () -> mapping(topic, file.get(topic.topic()))));
            }
        }
        return new Mappings(byTopic);
    }

    public Optional<Mapping> of(RawTopic topic) {
        return Optional.ofNullable(byTopic.get(topic));
    }

    private static Mapping mapping(RawTopic topic, JsonNode entry) {
        JsonFiles.checkKeys(entry, KEYS);
        check(topic.isFlat() || !entry.has("opted_out"), "opted_out is not for requests and responses");
        return new Mapping(
                new Mapping.Layout(
                        JsonFiles.texts(entry, "columns"),
                        valuesByPath(entry, "only"),
                        valuesByPath(entry, "opted_out"),
                        entry.has("message") ? texts("message", entry.get("message")) : List.of()),
                fields(Shape.of(topic.schema()), entry),
                new Units(
                        List.of(0, 6, 9).get(choice(entry, "price_unit", "currency", "micros", "nanos")),
                        choice(entry, "price_per", "thousand", "event") == 1,
                        entry.has("time_zone") ? JsonFiles.zone(JsonFiles.text(entry, "time_zone", "")) : null,
                        JsonFiles.texts(entry, "time_pattern").stream()
                                .map(Units::timePattern)
                                .toList()),
                true);
    }

    private static Fields fields(Shape shape, JsonNode entry) {
        Map<Slot, List<Source>> sources = new LinkedHashMap<>();
        object(entry, "fields")
                .forEachEntry((name, paths) -> sources.put(
                        slot(shape, "fields", name),
                        paths.isNull()
                                ? List.of()
                                : texts("fields." + name, paths).stream()
                                        .map(Source::parse)
                                        .toList()));
        Map<Slot, Map<String, JsonNode>> codes = new LinkedHashMap<>();
        object(entry, "codes").forEachEntry((name, table) -> {
            check(
                    table.isObject() && table.valueStream().allMatch(JsonNode::isValueNode),
                    "codes." + name + " must be an object with our value for each of the feed's");
            Map<String, JsonNode> ours = new HashMap<>();
            table.forEachEntry((theirs, value) ->
                    check(ours.put(Fields.code(theirs), value) == null, "codes." + name + " has " + theirs + " twice"));
            codes.put(slot(shape, "codes", name), ours);
        });
        Map<Slot, JsonNode> defaults = new LinkedHashMap<>();
        object(entry, "defaults").forEachEntry((name, value) -> defaults.put(slot(shape, "defaults", name), value));
        return new Fields(shape, sources, codes, defaults);
    }

    private static Map<String, List<String>> valuesByPath(JsonNode entry, String key) {
        Map<String, List<String>> byPath = new LinkedHashMap<>();
        object(entry, key).forEachEntry((path, values) -> byPath.put(path, texts(key + "." + path, values)));
        return byPath;
    }

    private static JsonNode object(JsonNode entry, String key) {
        check(!entry.has(key) || entry.get(key).isObject(), key + " must be an object");
        return entry.path(key);
    }

    private static List<String> texts(String place, JsonNode given) {
        List<JsonNode> values = given.isArray() ? given.valueStream().toList() : List.of(given);
        check(
                !values.isEmpty()
                        && values.stream()
                                .noneMatch(value ->
                                        value.isNull() || value.asText().isBlank()),
                place + " must be a value, or an array of values");
        return values.stream().map(JsonNode::asText).toList();
    }

    private static Slot slot(Shape shape, String place, String name) {
        Slot slot = shape.slotAt(name);
        if (slot == null) {
            throw new IllegalArgumentException(
                    place + ": \"" + name + "\" is no field of our message. Ours is the key, and the feed's the value");
        }
        return slot;
    }

    /** The position of the chosen word. The first is the default. */
    private static int choice(JsonNode entry, String key, String... words) {
        int chosen = List.of(words).indexOf(JsonFiles.text(entry, key, words[0]));
        check(chosen >= 0, key + " must be " + String.join(" or ", words));
        return chosen;
    }
}
