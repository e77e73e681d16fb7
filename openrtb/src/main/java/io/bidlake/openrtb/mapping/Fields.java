package io.bidlake.openrtb.mapping;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.reading.NotGiven;
import io.bidlake.openrtb.reading.Numbers;
import io.bidlake.openrtb.reading.Reading;
import io.bidlake.openrtb.reading.Shape;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.openrtb.reading.Times;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * What a mapping puts in our fields, at any depth.
 *
 * @param codes for a field, our value by the feed's {@link #code}
 */
record Fields(
        Shape shape,
        Map<Slot, List<Source>> sources,
        Map<Slot, Map<String, JsonNode>> codes,
        Map<Slot, JsonNode> defaults) {
    private static final String ANY_OTHER = "*";

    /** Codes are the same in any letter case or width and with a full stop, and a number however it is written. */
    static String code(String text) {
        BigDecimal number = Numbers.decimal(text);
        return number == null
                ? Normalizer.normalize(text, Normalizer.Form.NFKC)
                        .strip()
                        .replaceFirst("(?<=\\p{L})\\.$", "")
                        .toLowerCase(Locale.ROOT)
                : number.stripTrailingZeros().toPlainString();
    }

    /** A value moves, so that no column can show a personal one under its old name. */
    void fill(ObjectNode ours, Sent sent, Units units) {
        Map<Slot, JsonNode> moved = new LinkedHashMap<>();
        sources.forEach((slot, all) -> first(slot, all, sent, units).ifPresent(value -> moved.put(slot, value)));
        sources.forEach((slot, all) -> all.forEach(source -> source.paths().stream()
                .filter(path -> !staysInPlace(path, source, slot))
                .forEach(sent::remove)));
        sources.keySet().forEach(slot -> inHolders(ours, slot, false, ObjectNode::remove));
        moved.forEach((slot, value) -> inHolders(ours, slot, true, (holder, keys) -> holder.set(name(slot), value)));
        codes.forEach((slot, table) -> inHolders(ours, slot, false, (holder, keys) -> {
            for (String key : keys) {
                JsonNode theirs = holder.get(key);
                JsonNode other = isGiven(slot, theirs) ? table.getOrDefault(ANY_OTHER, theirs) : theirs;
                holder.set(key, table.getOrDefault(code(theirs.asText()), other));
            }
        }));
        defaults.forEach((slot, value) -> inHolders(ours, slot, true, (holder, keys) -> {
            if (keys.stream().noneMatch(key -> isGiven(slot, holder.get(key)))) {
                holder.set(name(slot), value.deepCopy());
            }
        }));
    }

    /** An id that is made of the event's time and its request's id must not cost the event those two. */
    private boolean staysInPlace(String path, Source source, Slot filled) {
        return source.isTemplate()
                && filled.pii() == null
                && shape.slotOf(path.substring(path.lastIndexOf('.') + 1)) != null;
    }

    /** If no source has a real value, the first that has any is kept, for its warning or its reject. */
    private static Optional<JsonNode> first(Slot slot, List<Source> sources, Sent sent, Units units) {
        List<JsonNode> values = sources.stream()
                .map(source -> source.valueFor(slot, sent))
                .filter(Sent::isPresent)
                .toList();
        List<JsonNode> given =
                values.stream().filter(value -> isGiven(slot, value)).toList();
        return given.stream()
                .filter(value -> slot.reading() != Reading.TIME
                        || given.size() == 1
                        || Times.read(units.time(value).asText()).isPresent())
                .findFirst()
                .or(() -> Stream.concat(given.stream(), values.stream()).findFirst());
    }

    static boolean isGiven(Slot slot, JsonNode value) {
        return Sent.isPresent(value) && !NotGiven.in(slot, value.isNumber() ? value.numberValue() : value.asText());
    }

    private static String name(Slot slot) {
        return slot.path().substring(slot.path().lastIndexOf('.') + 1);
    }

    /** Acts on each object that holds the field, with its keys for that field. Missing objects may be made. */
    private void inHolders(ObjectNode ours, Slot slot, boolean makes, BiConsumer<ObjectNode, List<String>> action) {
        inHolders(ours, shape, slot.path(), makes, action);
    }

    private static void inHolders(
            ObjectNode object, Shape shape, String path, boolean makes, BiConsumer<ObjectNode, List<String>> action) {
        int dot = path.indexOf('.');
        Slot step = requireNonNull(shape.slotOf(dot < 0 ? path : path.substring(0, dot)));
        List<String> keys = object.propertyStream()
                .map(Map.Entry::getKey)
                .filter(key -> step.equals(shape.slotOf(key)))
                .toList();
        if (dot < 0) {
            action.accept(object, keys);
            return;
        }
        String key = keys.isEmpty() ? name(step) : keys.get(0);
        if (makes && !object.path(key).isContainerNode()) {
            object.set(key, step.repeated() ? object.arrayNode().add(object.objectNode()) : object.objectNode());
        }
        JsonNode inner = object.path(key);
        for (JsonNode each : inner.isArray() ? inner : List.of(inner)) {
            if (each instanceof ObjectNode holder) {
                inHolders(holder, requireNonNull(step.shape()), path.substring(dot + 1), makes, action);
            }
        }
    }
}
