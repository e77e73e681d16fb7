package io.bidlake.openrtb.reading;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A compiled dotted path. It is followed from a row's levels: the message, then its imp, or its seatbid and bid. So
 * {@code imp.banner.w} means the width in the row's own imp.
 */
public final class FieldPath {
    private final String path;
    private final int level;
    private final int[] steps;

    private FieldPath(String path, int level, int[] steps) {
        this.path = path;
        this.level = level;
        this.steps = steps;
    }

    public static FieldPath of(Shape message, String path) {
        return find(message, path).orElseThrow(() -> new IllegalArgumentException("No field " + path));
    }

    /** The field as its writer sent it, also if our own schema has come to know it. */
    public static FieldPath ofAdded(Shape message, String path) {
        return find(message, path, true).orElseThrow();
    }

    public static Optional<FieldPath> find(Shape message, String path) {
        return find(message, path, false);
    }

    private static Optional<FieldPath> find(Shape message, String path, boolean asSent) {
        String[] names = path.split("\\.", -1);
        Shape shape = message;
        int level = 0;
        IntStream.Builder steps = IntStream.builder();
        for (int position = 0; position < names.length; position++) {
            if (shape == null) {
                return Optional.empty();
            }
            Slot twin = asSent ? shape.twin(names[position]) : null;
            Slot slot = twin != null ? twin : shape.slot(names[position]);
            if (slot == null) {
                return Optional.empty();
            }
            if (slot.isRowLevel() && position < names.length - 1) {
                level++;
                steps = IntStream.builder();
            } else {
                steps.add(slot.index());
            }
            shape = slot.shape();
        }
        return Optional.of(new FieldPath(path, level, steps.build().toArray()));
    }

    public String path() {
        return path;
    }

    /** How many row levels lie above the field: 0 in the message itself. */
    public int level() {
        return level;
    }

    /** The value, or the first one where the path crosses an array; {@link Node#UNREADABLE} if it or a parent is. */
    public @Nullable Object first(Node... levels) {
        Object value = levels[level];
        for (int step : steps) {
            if (!(value instanceof Node node)) {
                return value;
            }
            value = node.get(step);
            if (value instanceof ArrayList<?> items) {
                value = items.isEmpty() ? null : items.get(0);
            }
        }
        return value;
    }

    /** The value if it is present and of that type. */
    public <T> @Nullable T first(Class<T> type, Node... levels) {
        Object value = first(levels);
        return type.isInstance(value) ? type.cast(value) : null;
    }

    /** Every value on the path, in order. An array item that lacks the field gives a null, so that siblings line up. */
    public List<@Nullable Object> all(Node... levels) {
        Object value = levels[level];
        int step = 0;
        while (step < steps.length && value instanceof Node node) {
            value = node.get(steps[step++]);
        }
        if (value == null) {
            return List.of();
        }
        List<@Nullable Object> found = new ArrayList<>(1);
        collect(value, step, false, found);
        return found;
    }

    /** The objects on the path. */
    public List<Node> nodes(Node... levels) {
        List<Node> nodes = new ArrayList<>();
        for (Object value : all(levels)) {
            if (value instanceof Node node) {
                nodes.add(node);
            }
        }
        return nodes;
    }

    /** Whether anything on the path was sent and cannot be read. */
    public boolean hasUnreadable(Node... levels) {
        return all(levels).contains(Node.UNREADABLE);
    }

    private void collect(@Nullable Object value, int step, boolean inArray, List<@Nullable Object> found) {
        if (value instanceof ArrayList<?> items) {
            for (Object item : items) {
                collect(item, step, true, found);
            }
        } else if (value instanceof Node node && step < steps.length) {
            collect(node.get(steps[step]), step + 1, inArray, found);
        } else if (value != null || inArray) {
            found.add(value);
        }
    }
}
