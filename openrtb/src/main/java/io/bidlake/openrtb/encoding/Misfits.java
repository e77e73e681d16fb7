package io.bidlake.openrtb.encoding;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.reading.JsonReader;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.TrackingType;
import io.bidlake.settings.PlainJson;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Says what a message is, if it is not what its topic takes. */
public final class Misfits {
    private static final int WRAPPERS = 3;

    private Misfits() {}

    public static String belongsIn(RawTopic topic) {
        return "it belongs in " + topic.topic() + ": it is " + topic.inWords();
    }

    public static Optional<String> describe(RawTopic topic, JsonNode message) {
        if (message.has("openrtb")
                || message.has("domainspec")
                || message.path("item").isArray()) {
            return Optional.of("it is OpenRTB 3.0, and only 2.x is read");
        }
        Optional<RawTopic> kind = kindOf(message);
        return kind.equals(Optional.of(topic))
                ? Optional.empty()
                : pathOf(topic, message, WRAPPERS)
                        .map(path -> message.has(RawTopic.MAPPED)
                                ? "it is a wrapper: its mapping's \"message\" must end in " + PlainJson.write(path)
                                : "it is a wrapper: give \"message\": " + PlainJson.write(path) + " in a mapping")
                        .or(() -> kind.map(Misfits::belongsIn));
    }

    private static Optional<RawTopic> kindOf(JsonNode message) {
        if (TrackingType.named(message.path("event_type").asText()).isPresent() && message.hasNonNull("event_id")) {
            return Optional.of(RawTopic.TRACKING_EVENTS);
        }
        // A later event names its parents, so it is asked for first.
        return Stream.of(
                        Map.entry("imp", RawTopic.BID_REQUESTS),
                        Map.entry("seatbid", RawTopic.BID_RESPONSES),
                        Map.entry("nbr", RawTopic.BID_RESPONSES),
                        Map.entry("conversion_id", RawTopic.CONVERSIONS),
                        Map.entry("click_id", RawTopic.CLICKS),
                        Map.entry("impression_id", RawTopic.IMPRESSIONS))
                .filter(sign -> message.hasNonNull(sign.getKey()))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    private static Optional<String> pathOf(RawTopic topic, JsonNode wrapper, int depth) {
        return wrapper.propertyStream()
                .filter(entry -> !entry.getKey().equals("ext"))
                .flatMap(entry -> objectOf(entry.getValue())
                        .flatMap(inner -> kindOf(inner).equals(Optional.of(topic))
                                ? Optional.of(entry.getKey())
                                : depth > 1
                                        ? pathOf(topic, inner, depth - 1).map(path -> entry.getKey() + "." + path)
                                        : Optional.empty())
                        .stream())
                .findFirst();
    }

    /** The value if it is an object, or text that holds one as JSON or as a URL's query. */
    public static Optional<ObjectNode> objectOf(JsonNode value) {
        return value instanceof ObjectNode object
                ? Optional.of(object)
                : JsonReader.objectIn(value.asText()).or(() -> UrlQuery.parameters(value.asText()));
    }
}
