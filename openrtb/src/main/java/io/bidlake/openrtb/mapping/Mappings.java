package io.bidlake.openrtb.mapping;

import static io.bidlake.settings.JsonFiles.check;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.JsonFiles;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What {@code mappings.json} says: the raw topics whose messages are not in our shape. */
public record Mappings(Map<RawTopic, Mapping> byTopic) {
    public static final Mappings NONE = new Mappings(Map.of());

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
        JsonFiles.checkKeys(
                entry,
                List.of("only", "opted_out", "message", "fields", "defaults", "price_unit", "price_per", "time_zone"));
        Shape shape = Shape.of(topic.schema());
        check(topic.isFlat() || !entry.has("opted_out"), "opted_out is only for impressions, clicks and conversions");
        Map<Slot, List<String>> fields = new LinkedHashMap<>();
        object(entry, "fields")
                .forEachEntry((name, paths) -> fields.put(
                        slot(shape, "fields", name), paths.isNull() ? List.of() : texts("fields." + name, paths)));
        Map<Slot, JsonNode> defaults = new LinkedHashMap<>();
        object(entry, "defaults").forEachEntry((name, value) -> defaults.put(slot(shape, "defaults", name), value));
        return new Mapping(
                shape,
                valuesByPath(entry, "only"),
                valuesByPath(entry, "opted_out"),
                entry.has("message") ? texts("message", entry.get("message")) : List.of(),
                fields,
                defaults,
                new Units(
                        isSecond(entry, "price_unit", "currency", "micros"),
                        isSecond(entry, "price_per", "thousand", "event"),
                        entry.has("time_zone") ? JsonFiles.zone(JsonFiles.text(entry, "time_zone", "")) : null),
                true);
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
        Slot slot = shape.slotOf(name);
        if (slot == null) {
            throw new IllegalArgumentException(place + ": \"" + name
                    + "\" is no field at the top of our message. Ours is the key, and the feed's the value");
        }
        return slot;
    }

    private static boolean isSecond(JsonNode entry, String key, String first, String second) {
        String chosen = JsonFiles.text(entry, key, first);
        check(chosen.equals(first) || chosen.equals(second), key + " must be " + first + " or " + second);
        return chosen.equals(second);
    }
}
