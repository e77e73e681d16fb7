package io.bidlake.openrtb.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.encoding.Misfits;
import io.bidlake.openrtb.encoding.Payload;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Turns the messages of one feed into ours. Its paths start at the top of what the feed sent. */
public final class Mapping {
    private final Shape shape;
    private final Map<String, List<String>> only;
    private final List<String> message;
    private final Map<Slot, List<String>> fields;
    private final Map<Slot, JsonNode> defaults;
    private final Units units;

    Mapping(
            Shape shape,
            Map<String, List<String>> only,
            List<String> message,
            Map<Slot, List<String>> fields,
            Map<Slot, JsonNode> defaults,
            Units units) {
        this.shape = shape;
        this.only = only;
        this.message = message;
        this.fields = fields;
        this.defaults = defaults;
        this.units = units;
    }

    /** One that changes nothing. */
    public static Mapping plain(RawTopic topic) {
        return new Mapping(
                Shape.of(topic.schema()), Map.of(), List.of(), Map.of(), Map.of(), new Units(false, false, null));
    }

    public Mapping inZone(ZoneId zone) {
        return new Mapping(shape, only, message, fields, defaults, new Units(units.inMicros(), units.perEvent(), zone));
    }

    public boolean hasZone() {
        return units.zone() != null;
    }

    /** The paths that fill each of our fields. */
    public Map<Slot, List<String>> fields() {
        return fields;
    }

    /** The paths that tell the feed's events from its other lines. */
    public Set<String> filters() {
        return only.keySet();
    }

    /** The result is marked, so it is never mapped twice. Avro that needs no change stays Avro. Throws {@link Rejection}. */
    public Payload apply(Payload payload) {
        ObjectNode sent = payload.tree();
        if (sent.path(RawTopic.MAPPED).asBoolean()) {
            return new Payload.Decoded(sent);
        }
        ObjectNode avro = payload instanceof Payload.Avro ? sent.deepCopy() : null;
        only.forEach((path, values) -> {
            if (values.stream().noneMatch(at(sent, path).asText().strip()::equalsIgnoreCase)) {
                throw new Rejection(RejectReason.SKIPPED, path + " is not " + String.join(" or ", values));
            }
        });
        ObjectNode ours = unwrapped(sent);
        rename(sent, ours);
        units.convert(ours, shape);
        return ours.equals(avro) ? payload : new Payload.Decoded(ours.put(RawTopic.MAPPED, true));
    }

    private ObjectNode unwrapped(ObjectNode sent) {
        if (message.isEmpty()) {
            return sent;
        }
        JsonNode inner = first(sent, message)
                .orElseThrow(() -> new Rejection(RejectReason.SKIPPED, "it has no " + String.join(" or ", message)));
        return Misfits.objectOf(inner)
                .orElseThrow(() ->
                        new Rejection(RejectReason.MALFORMED, String.join(" or ", message) + " is not a JSON object"));
    }

    /** A value moves, so that no column can show a personal one under its old name. */
    private void rename(ObjectNode sent, ObjectNode ours) {
        Map<String, JsonNode> moved = new LinkedHashMap<>();
        fields.forEach(
                (slot, paths) -> first(sent, paths).ifPresent(value -> moved.put(slot.path(), value.deepCopy())));
        fields.values()
                .forEach(paths -> paths.forEach(path -> {
                    int dot = sent.has(path) ? -1 : path.lastIndexOf('.');
                    if ((dot < 0 ? sent : at(sent, path.substring(0, dot))) instanceof ObjectNode parent) {
                        parent.remove(path.substring(dot + 1));
                    }
                }));
        ours.properties().removeIf(field -> fields.containsKey(shape.slotOf(field.getKey())));
        ours.setAll(moved);
        defaults.forEach((slot, value) -> {
            if (ours.propertyStream()
                    .noneMatch(field -> slot.equals(shape.slotOf(field.getKey())) && isGiven(field.getValue()))) {
                ours.set(slot.path(), value.deepCopy());
            }
        });
    }

    private static Optional<JsonNode> first(ObjectNode sent, List<String> paths) {
        return paths.stream()
                .map(path -> at(sent, path))
                .filter(Mapping::isGiven)
                .findFirst();
    }

    private static boolean isGiven(JsonNode value) {
        return value.isContainerNode() || (!value.isNull() && !value.asText().isBlank());
    }

    /** A flat log may have dots in its keys. */
    private static JsonNode at(JsonNode sent, String path) {
        int dot = path.indexOf('.');
        if (dot < 0 || sent.has(path)) {
            return sent.path(path);
        }
        JsonNode inner = sent.path(path.substring(0, dot));
        return at(Misfits.objectOf(inner).map(JsonNode.class::cast).orElse(inner), path.substring(dot + 1));
    }
}
