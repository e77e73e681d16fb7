package io.bidlake.openrtb.reading;

import io.bidlake.schemas.Limit;
import io.bidlake.schemas.rows.Repair;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Builds one message's nodes from what a reader finds. This is the one place where what was sent meets what the field
 * wants, so all formats are read alike.
 */
final class MessageBuilder {
    /** What a reader gives for an object, or other value, whose content no slot can hold. */
    static final Object OPAQUE = new Object();

    private final Node message;
    private Node row;
    private int objects;
    private int arrayItems;

    MessageBuilder(Shape shape) {
        message = new Node(shape);
        row = message;
    }

    Node message() {
        return message;
    }

    /** The node that takes the warnings, to hand back to {@link #leave}. */
    Node row() {
        return row;
    }

    Node enter(Slot slot, Shape shape) {
        objects++;
        Limits.check(Limit.OBJECTS, objects, "the message");
        Node node = new Node(shape);
        if (slot.isRowLevel()) {
            row = node;
        }
        return node;
    }

    void leave(Node outerRow) {
        row = outerRow;
    }

    /** Stores what was sent: a scalar, a node, {@link #OPAQUE}, or a list of those. */
    void put(Node node, Shape.Match match, @Nullable Object sent) {
        if (sent == null) {
            return;
        }
        Slot slot = match.slot();
        if (slot.reading() == Reading.LOOSE) {
            node.set(slot.index(), sent);
            return;
        }
        Object earlier = node.get(slot.index());
        // Of two values of such a flag, the one that is set counts.
        boolean isStrict = slot.reading() == Reading.RESTRICTION || slot.reading() == Reading.TEST_FLAG;
        if (earlier != null && (isStrict ? earlier.equals(1) : match.rank() > 0)) {
            return;
        }
        Repairs repairs = new Repairs(row, slot.path());
        repairs.noteIf(match.rank() > 0, Repair.OTHER_NAME);
        repairs.noteIf(earlier != null, Repair.REPEATED);
        node.set(slot.index(), slot.repeated() ? several(slot, sent, repairs) : single(slot, sent, repairs));
    }

    private @Nullable Object single(Slot slot, Object sent, Repairs repairs) {
        if (!(sent instanceof ArrayList<?> items)) {
            return item(slot, sent, repairs);
        }
        if (items.isEmpty()) {
            return null;
        }
        if (slot.reading() == Reading.KEYWORDS && items.stream().allMatch(String.class::isInstance)) {
            repairs.note(Repair.COERCED);
            return items.stream().map(String.class::cast).collect(Collectors.joining(","));
        }
        if (items.size() > 1) {
            return item(slot, OPAQUE, repairs);
        }
        repairs.note(Repair.TAKEN_FROM_ARRAY);
        return item(slot, items.get(0), repairs);
    }

    private @Nullable Object several(Slot slot, Object sent, Repairs repairs) {
        List<?> items = sent instanceof ArrayList<?> list
                ? list
                : sent instanceof String text && slot.reading() != Reading.HOST
                        ? Arrays.stream(text.split(",", -1)).map(String::strip).toList()
                        : List.of(sent);
        arrayItems += items.size();
        Limits.check(Limit.ITEMS, arrayItems, "the message");
        List<Object> values = new ArrayList<>(items.size());
        for (Object item : items) {
            Object value = item(slot, item, repairs);
            if (value != null) {
                values.add(value);
            }
        }
        repairs.noteIf(
                !(sent instanceof ArrayList) && !values.isEmpty() && !values.contains(Node.UNREADABLE),
                Repair.WRAPPED_IN_ARRAY);
        return values.isEmpty() ? null : values;
    }

    private @Nullable Object item(Slot slot, @Nullable Object sent, Repairs repairs) {
        if (sent == null || sent instanceof Node) {
            return sent;
        }
        if (sent == OPAQUE && slot.reading() == Reading.MARKUP) {
            repairs.note(Repair.COERCED);
            return null;
        }
        if (NotGiven.in(slot, sent)) {
            repairs.note(slot.reading() == Reading.CLEARING_PRICE ? Repair.NO_PRICE : Repair.PLACEHOLDER);
            return null;
        }
        // A bad value costs only its imp or bid.
        Object value = sent == OPAQUE
                ? Node.UNREADABLE
                : slot.reading().readOrGiveUp(sent, repairs, row == message ? message::noteInvalid : fault -> {});
        if (value != Node.UNREADABLE) {
            return value;
        }
        repairs.note(Repair.UNREADABLE);
        return slot.reading().whenUnreadable();
    }
}
