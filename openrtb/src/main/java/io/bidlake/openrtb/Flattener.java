package io.bidlake.openrtb;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Limits;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rules that turn one topic's decoded messages into rows. */
interface Flattener {
    /** A row, with the nodes that it was made from: the message first. */
    record Flat(Row row, Node... levels) {}

    /** At least one row. Throws {@link Rejection} if the message lacks what it needs. */
    List<Flat> flatten(Node message, long eventTime, Judges judges, DroppedParts dropped);

    /** What the message says at its top level, whatever it lacks. */
    Row sketch(Node message);

    /** The ids that a duplicate of the message would share with it. */
    String id(Row first);

    /** The event's own id, which every message needs. */
    FieldPath idPath();

    /** OpenRTB's {@code exp} is in seconds, and sets no limit unless it is positive. */
    static @Nullable Long expiry(long eventTime, FieldPath exp, Node... levels) {
        return exp.first(levels) instanceof Integer seconds && seconds > 0 ? eventTime + seconds * 1_000L : null;
    }

    static String requiredId(FieldPath path, Node... levels) {
        String id = required(String.class, path, "", levels);
        Limits.check(Limit.ID_LENGTH, id.length(), path.path());
        return id;
    }

    static <T> T required(Class<T> type, FieldPath path, String where, Node... levels) {
        Object value = path.first(levels);
        if (value == null) {
            boolean isPlaceholder = levels[0].warnings().contains(Repair.PLACEHOLDER.at(path.path()));
            throw new Rejection(
                    RejectReason.MISSING_FIELD,
                    path.path() + (isPlaceholder ? " is a placeholder" : " is missing") + where);
        }
        if (!type.isInstance(value)) {
            throw new Rejection(RejectReason.INVALID_VALUE, path.path() + " cannot be read" + where);
        }
        return type.cast(value);
    }
}
