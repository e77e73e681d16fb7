package io.bidlake.openrtb.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.encoding.Misfits;
import io.bidlake.openrtb.encoding.Payload;
import io.bidlake.openrtb.reading.AvroTree;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import java.time.ZoneId;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the messages of one feed into ours. Its paths start at the top of what the feed sent. */
public final class Mapping {
    private final Shape shape;
    private final Map<String, List<String>> only;
    private final Map<String, List<String>> optedOut;
    private final List<String> message;
    private final Map<Slot, List<String>> fields;
    private final Map<Slot, JsonNode> defaults;
    private final Units units;
    /** Whether Avro that needs no change stays Avro, and so unmarked. */
    private final boolean keepsAvro;

    Mapping(
            Shape shape,
            Map<String, List<String>> only,
            Map<String, List<String>> optedOut,
            List<String> message,
            Map<Slot, List<String>> fields,
            Map<Slot, JsonNode> defaults,
            Units units,
            boolean keepsAvro) {
        this.keepsAvro = keepsAvro;
        this.shape = shape;
        this.only = only;
        this.optedOut = optedOut;
        this.message = message;
        this.fields = fields;
        this.defaults = defaults;
        this.units = units;
    }

    /** One that changes nothing. */
    public static Mapping plain(RawTopic topic) {
        return new Mapping(
                Shape.of(topic.schema()),
                Map.of(),
                Map.of(),
                List.of(),
                Map.of(),
                Map.of(),
                new Units(false, false, null),
                true);
    }

    public Mapping inZone(ZoneId zone) {
        return new Mapping(
                shape,
                only,
                optedOut,
                message,
                fields,
                defaults,
                new Units(units.inMicros(), units.perEvent(), zone),
                keepsAvro);
    }

    /** For messages on their way to a job that may have another mapping. */
    public Mapping markingAll() {
        return new Mapping(shape, only, optedOut, message, fields, defaults, units, false);
    }

    public boolean hasZone() {
        return units.zone() != null;
    }

    /** The paths that fill each of our fields. */
    public Map<Slot, List<String>> fields() {
        return fields;
    }

    /** The paths that tell the feed's events from its other lines, and its opt-outs. */
    public List<String> filters() {
        return Stream.concat(only.keySet().stream(), optedOut.keySet().stream()).toList();
    }

    /** The result is marked, so it is never mapped twice. Throws {@link Rejection}. */
    public Payload apply(Payload payload) {
        Set<JsonNode> tagged = Collections.newSetFromMap(new IdentityHashMap<>());
        ObjectNode sent = payload instanceof Payload.Avro framed
                ? AvroTree.of(framed.writer(), framed.framed(), tagged::add)
                : payload.tree();
        if (sent.path(RawTopic.MAPPED).asBoolean()) {
            return new Payload.Decoded(sent);
        }
        ObjectNode avro = payload instanceof Payload.Avro && keepsAvro ? sent.deepCopy() : null;
        only.forEach((path, values) -> {
            if (!isOneOf(values, at(sent, path))) {
                throw new Rejection(RejectReason.SKIPPED, path + " is not " + String.join(" or ", values));
            }
        });
        boolean isOptedOut =
                optedOut.entrySet().stream().anyMatch(sign -> isOneOf(sign.getValue(), at(sent, sign.getKey())));
        ObjectNode ours = unwrapped(sent);
        rename(sent, ours);
        if (isOptedOut) {
            // Our messages' plainest opt-out. It comes last, so that it wins over another spelling of the key.
            ours.remove("gpc");
            ours.put("gpc", 1);
        }
        units.convert(ours, shape);
        if (ours.equals(avro)) {
            return payload;
        }
        if (!tagged.isEmpty()) {
            removeUnmasked(ours, shape, tagged);
        }
        return new Payload.Decoded(ours.put(RawTopic.MAPPED, true));
    }

    private static boolean isOneOf(List<String> values, JsonNode sent) {
        return values.stream().anyMatch(sent.asText().strip()::equalsIgnoreCase);
    }

    /** JSON has no tags, so what a writer has tagged stays only where our schema tags it too, or bills by it. */
    private static void removeUnmasked(JsonNode node, @Nullable Shape fields, Set<JsonNode> tagged) {
        if (node instanceof ArrayNode items) {
            items.removeIf(tagged::contains).forEach(item -> removeUnmasked(item, fields, tagged));
            return;
        }
        for (Map.Entry<String, JsonNode> field : List.copyOf(node.properties())) {
            Slot slot = fields == null ? null : fields.slotOf(field.getKey());
            if (slot != null && slot.shape() == null && (slot.pii() != null || slot.reading() != Reading.TEXT)) {
                continue;
            }
            if (tagged.contains(field.getValue())) {
                ((ObjectNode) node).remove(field.getKey());
            }
            removeUnmasked(field.getValue(), slot == null ? null : slot.shape(), tagged);
        }
    }

    private ObjectNode unwrapped(ObjectNode sent) {
        if (message.isEmpty()) {
            return sent;
        }
        String path = message.stream()
                .filter(each -> isGiven(at(sent, each)))
                .findFirst()
                .orElseThrow(() -> new Rejection(RejectReason.SKIPPED, "it has no " + String.join(" or ", message)));
        if (at(sent, path, true) instanceof ObjectNode inner) {
            return inner;
        }
        throw new Rejection(RejectReason.MALFORMED, path + " is not a JSON object");
    }

    /** A value moves, so that no column can show a personal one under its old name. */
    private void rename(ObjectNode sent, ObjectNode ours) {
        Map<String, JsonNode> moved = new LinkedHashMap<>();
        fields.forEach((slot, paths) -> first(sent, paths).ifPresent(value -> moved.put(slot.path(), value)));
        fields.values()
                .forEach(paths -> paths.forEach(path -> {
                    int dot = sent.has(path) ? -1 : path.lastIndexOf('.');
                    if ((dot < 0 ? sent : at(sent, path.substring(0, dot))) instanceof ObjectNode parent) {
                        parent.remove(path.substring(dot + 1));
                    }
                }));
        ours.properties()
                .removeIf(
                        field -> fields.keySet().stream().anyMatch(slot -> slot.equals(shape.slotOf(field.getKey()))));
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

    private static JsonNode at(JsonNode sent, String path) {
        return at(sent, path, false);
    }

    /** Text that holds an object on the way is replaced by that object. A flat log may have dots in its keys. */
    private static JsonNode at(JsonNode sent, String path, boolean opensLast) {
        int dot = sent.has(path) ? -1 : path.indexOf('.');
        String key = dot < 0 ? path : path.substring(0, dot);
        if ((dot >= 0 || opensLast) && sent instanceof ObjectNode parent) {
            Misfits.objectOf(sent.path(key)).ifPresent(object -> parent.set(key, object));
        }
        return dot < 0 ? sent.path(key) : at(sent.path(key), path.substring(dot + 1), opensLast);
    }
}
