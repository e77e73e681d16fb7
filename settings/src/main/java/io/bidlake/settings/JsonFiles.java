package io.bidlake.settings;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Supplier;

/** Reads the JSON files that people edit. Every fault is an {@link IllegalArgumentException} that says what is wrong. */
public final class JsonFiles {
    private JsonFiles() {}

    /** Comments and a last comma are allowed. */
    public static JsonNode object(String json) {
        try {
            JsonNode file = PlainJson.MAPPER
                    .reader()
                    .withFeatures(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
                    .readTree(json);
            check(file.isObject(), "it must be a JSON object");
            return file;
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(
                    "it is not valid JSON"
                            + (e.getLocation() == null
                                    ? ""
                                    : " at line " + e.getLocation().getLineNr())
                            + (e.getOriginalMessage().startsWith("Duplicate") ? ": a key comes twice" : ""),
                    e);
        }
    }

    public static void checkKeys(JsonNode object, List<String> keys) {
        check(object.isObject(), "it must be an object with some of " + keys);
        object.fieldNames().forEachRemaining(key -> check(keys.contains(key), '"' + key + "\" is not one of " + keys));
    }

    public static String text(JsonNode object, String key, String otherwise) {
        check(!object.has(key) || object.get(key).isTextual(), key + " must be text");
        return object.path(key).asText(otherwise).strip();
    }

    /** One text or an array of them, and none if the key is absent. An empty array could mean all or none, so it is refused. */
    public static List<String> texts(JsonNode object, String key) {
        JsonNode value = object.path(key);
        List<JsonNode> items = value.isArray() ? value.valueStream().toList() : List.of(value);
        check(
                value.isMissingNode()
                        || (!items.isEmpty()
                                && items.stream()
                                        .allMatch(item -> item.isTextual()
                                                && !item.asText().isBlank())),
                key + " must be text, or an array of at least one text");
        return value.isMissingNode()
                ? List.of()
                : items.stream().map(item -> item.asText().strip()).toList();
    }

    /** Puts the place before what is wrong there. */
    public static <T> T at(String place, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(place + ": " + e.getMessage(), e);
        }
    }

    public static ZoneId zone(String name) {
        try {
            return name.equals("UTC") ? ZoneOffset.UTC : ZoneId.of(name);
        } catch (DateTimeException e) {
            throw new IllegalArgumentException("time_zone " + name + " is not a zone such as America/New_York", e);
        }
    }

    public static void check(boolean holds, String problem) {
        if (!holds) {
            throw new IllegalArgumentException(problem);
        }
    }
}
