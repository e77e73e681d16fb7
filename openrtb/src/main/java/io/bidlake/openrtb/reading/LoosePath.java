package io.bidlake.openrtb.reading;

import io.bidlake.schemas.rows.Repair;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A path that may lead out of our raw schema: through a writer's own records and maps, unknown JSON keys, and text that
 * holds JSON. Compiling it makes room for it in the shape.
 */
public final class LoosePath {
    private final String path;
    private final String[] names;
    private final Reading reading;
    /** Those of the first names, as far as a shape can follow. */
    private final List<Slot> slots = new ArrayList<>();

    private int level;

    public LoosePath(Shape message, String path, Reading reading) {
        this.path = path;
        this.names = path.split("\\.", -1);
        this.reading = reading;
        for (Shape shape = message; shape != null && slots.size() < names.length; shape = field().shape()) {
            String name = names[slots.size()];
            slots.add(shape.open(name, slots.isEmpty() ? name : field().path() + "." + name));
            level += field().isRowLevel() && slots.size() < names.length ? 1 : 0;
        }
    }

    /** The innermost field on the path that the shape has. */
    public Slot field() {
        return slots.get(slots.size() - 1);
    }

    /** How many row levels lie above it: 0 in the message itself. */
    public int level() {
        return level;
    }

    /** The tag of the field, or of one around it. */
    public @Nullable String pii() {
        return slots.stream()
                .map(Slot::pii)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    public void warn(Repair repair, Node... levels) {
        levels[levels.length - 1].warn(repair, path);
    }

    /** Every value on the path, in order. One that cannot be read is a warning, and {@link Node#UNREADABLE}. */
    public List<Object> read(Node... levels) {
        Object first = levels[level].get(slots.get(level).index());
        if (first == null) {
            return List.of();
        }
        List<Object> found = new ArrayList<>(1);
        collect(first, level + 1, found);
        List<Object> read = found.stream()
                .map(value -> convert(value, levels[levels.length - 1]))
                .filter(Objects::nonNull)
                .toList();
        if (read.contains(Node.UNREADABLE)) {
            warn(Repair.UNREADABLE, levels);
        }
        return read;
    }

    private void collect(@Nullable Object value, int step, List<Object> found) {
        if (value instanceof List<?> items) {
            items.forEach(item -> collect(item, step, found));
        } else if (step == names.length) {
            if (value != null) {
                found.add(value);
            }
        } else if (value instanceof Node node && step < slots.size()) {
            collect(node.get(slots.get(step).index()), step + 1, found);
        } else if (value instanceof Map<?, ?> entries) {
            collect(entries.get(names[step]), step + 1, found);
        } else if (value instanceof String text) {
            JsonReader.objectIn(text).ifPresent(object -> collect(JsonReader.plain(object), step, found));
        }
    }

    private @Nullable Object convert(Object value, Node row) {
        Object sent = value instanceof Integer number ? (Object) number.longValue() : value;
        if (!(sent instanceof String || sent instanceof Number || sent instanceof Boolean)) {
            return reading.whenUnreadable();
        }
        // A user's own column of text shows what was sent.
        if (reading != Reading.TEXT && NotGiven.in(reading, path, sent)) {
            row.warn(Repair.PLACEHOLDER, path);
            return null;
        }
        // Only a failure, or a guess at a time, is worth a warning here.
        Object read = reading.readOrGiveUp(
                sent,
                new Repairs(reading == Reading.TIME && sent instanceof String ? row : new Node(Shape.empty()), path),
                fault -> {});
        return read == Node.UNREADABLE ? reading.whenUnreadable() : read;
    }
}
