package io.bidlake.openrtb.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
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
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Turns the messages of one feed into ours. Its paths start at the top of what the feed sent. */
public final class Mapping {
    /**
     * Where a feed's events are.
     *
     * @param columns those of a file without a header
     */
    record Layout(
            List<String> columns,
            Map<String, List<String>> only,
            Map<String, List<String>> optedOut,
            List<String> message) {}

    private static final Map<RawTopic, Mapping> PLAIN = new ConcurrentHashMap<>();

    private final Layout layout;
    private final Fields fields;
    private final Units units;
    /** Whether Avro that needs no change stays Avro, and so unmarked. */
    private final boolean keepsAvro;

    Mapping(Layout layout, Fields fields, Units units, boolean keepsAvro) {
        this.layout = layout;
        this.fields = fields;
        this.units = units;
        this.keepsAvro = keepsAvro;
    }

    /** One that changes nothing. */
    public static Mapping plain(RawTopic topic) {
        return PLAIN.computeIfAbsent(topic, unused -> plain(topic.schema()));
    }

    static Mapping plain(Schema schema) {
        return new Mapping(
                new Layout(List.of(), Map.of(), Map.of(), List.of()),
                new Fields(Shape.of(schema), Map.of(), Map.of(), Map.of()),
                new Units(0, false, null, List.of()),
                true);
    }

    public Mapping inZone(@Nullable ZoneId zone) {
        return new Mapping(
                layout, fields, new Units(units.places(), units.perEvent(), zone, units.timePatterns()), keepsAvro);
    }

    /** For messages on their way to a job that may have another mapping. */
    public Mapping markingAll() {
        return new Mapping(layout, fields, units, false);
    }

    public @Nullable ZoneId zone() {
        return units.zone();
    }

    /** The decimal places that its unit of money lies below the currency's. */
    public int pricePlaces() {
        return units.places();
    }

    public Shape shape() {
        return fields.shape();
    }

    public List<String> columns() {
        return layout.columns();
    }

    /** The paths at which the event may lie in its wrapper. */
    public List<String> message() {
        return layout.message();
    }

    /** What fills each of our fields. */
    public Map<Slot, List<Source>> fields() {
        return fields.sources();
    }

    /** The paths that tell the feed's events from its other lines, and its opt-outs. */
    public List<String> filters() {
        return Stream.concat(layout.only().keySet().stream(), layout.optedOut().keySet().stream())
                .toList();
    }

    /** The result is marked, so it is never mapped twice. Throws {@link Rejection}. */
    public Payload apply(Payload payload) {
        Set<JsonNode> tagged = Collections.newSetFromMap(new IdentityHashMap<>());
        ObjectNode top = payload instanceof Payload.Avro framed
                ? AvroTree.of(framed.writer(), framed.framed(), tagged::add)
                : payload.tree();
        if (top.path(RawTopic.MAPPED).asBoolean()) {
            return new Payload.Decoded(top);
        }
        ObjectNode avro = payload instanceof Payload.Avro && keepsAvro ? top.deepCopy() : null;
        Sent sent = new Sent(top, tagged);
        layout.only().forEach((path, values) -> {
            if (!isOneOf(values, sent.value(path))) {
                throw new Rejection(RejectReason.SKIPPED, path + " is not " + String.join(" or ", values));
            }
        });
        boolean isOptedOut = layout.optedOut().entrySet().stream()
                .anyMatch(sign -> isOneOf(sign.getValue(), sent.value(sign.getKey())));
        ObjectNode ours = message().isEmpty() ? top : unwrapped(sent);
        fields.fill(ours, sent, units);
        if (isOptedOut) {
            // Our messages' plainest opt-out. It comes last, so that it wins over another spelling of the key.
            ours.remove("gpc");
            ours.put("gpc", 1);
        }
        units.convert(ours, fields.shape());
        if (ours.equals(avro)) {
            return payload;
        }
        if (!tagged.isEmpty()) {
            removeUnmasked(ours, fields.shape(), tagged);
        }
        return new Payload.Decoded(ours.put(RawTopic.MAPPED, true));
    }

    private static boolean isOneOf(List<String> values, JsonNode sent) {
        return values.stream().map(Fields::code).anyMatch(Fields.code(sent.asText())::equals);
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

    private ObjectNode unwrapped(Sent sent) {
        String path = message().stream()
                .filter(each -> Sent.isPresent(sent.value(each)))
                .findFirst()
                .orElseThrow(() -> new Rejection(RejectReason.SKIPPED, "it has no " + String.join(" or ", message())));
        if (sent.object(path) instanceof ObjectNode inner) {
            return inner;
        }
        throw new Rejection(RejectReason.MALFORMED, path + " is neither a JSON object nor a URL's query");
    }
}
