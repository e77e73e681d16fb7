package io.bidlake.api.ingest;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.api.Refusal;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** A request's events. One that is bad refuses them all, so a client never has to work out which were taken. */
public record EventBatch(List<AdEvent> events, boolean isSingle) {
    private static final int MAX_EVENTS = 1_000;

    /** Takes one event, an array of them, or an object with such an array as its {@code events}. */
    public static EventBatch parse(byte[] body) {
        JsonNode sent = read(body);
        boolean isWrapped = sent.has("events") && sent.size() == 1;
        JsonNode batch = isWrapped ? sent.path("events") : sent;
        if (!isWrapped && sent.isObject()) {
            return new EventBatch(List.of(AdEvent.of(sent, "")), true);
        }
        if (!batch.isArray() || batch.isEmpty() || batch.size() > MAX_EVENTS) {
            throw Refusal.ofParameter("body", "must be an event, or an array of 1 to " + MAX_EVENTS + " events");
        }
        return new EventBatch(
                IntStream.range(0, batch.size())
                        .mapToObj(index -> AdEvent.of(batch.get(index), "events[" + index + "]."))
                        .toList(),
                false);
    }

    private static JsonNode read(byte[] body) {
        try {
            return PlainJson.MAPPER.readTree(body);
        } catch (IOException | NumberFormatException e) {
            JsonLocation place = e instanceof JsonProcessingException problem ? problem.getLocation() : null;
            throw Refusal.ofParameter(
                    "body",
                    "must be one JSON value with no key twice"
                            + (place == null
                                    ? ""
                                    : "; see line " + place.getLineNr() + ", column " + place.getColumnNr()));
        }
    }
}
