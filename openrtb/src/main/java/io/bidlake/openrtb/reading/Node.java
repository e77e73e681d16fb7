package io.bidlake.openrtb.reading;

import io.bidlake.schemas.rows.Repair;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * One object of a decoded message. Its values are at the positions that its {@link Shape} gives. Its lists are
 * all ArrayLists, because asking a value whether it is of a class is many times cheaper than asking for an interface.
 */
public final class Node {
    /** Stands for a value that was sent but cannot be read, which is not the same as an absent one. */
    public static final Object UNREADABLE = new Object();

    private final @Nullable Object[] values;
    private @Nullable SortedSet<String> warnings;
    private @Nullable Rejection fault;

    Node(Shape shape) {
        values = new Object[shape.size()];
    }

    @Nullable
    Object get(int index) {
        return values[index];
    }

    void set(int index, @Nullable Object value) {
        values[index] = value;
    }

    /** Warnings gather on the message and on the objects that become rows, so that each row shows only its own. */
    public void warn(Repair repair, String path) {
        if (warnings == null) {
            warnings = new TreeSet<>();
        }
        warnings.add(repair.at(path));
    }

    /** Reading goes on past an invalid value, so that the reject can say whose the message was. */
    void noteInvalid(Rejection value) {
        fault = fault == null ? value : fault;
    }

    public void checkValid() {
        if (fault != null) {
            throw fault;
        }
    }

    public Set<String> warnings() {
        return warnings == null ? Set.of() : warnings;
    }
}
