package io.bidlake.rules;

import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Row;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The flags for privacy and billability. They never choose a parent, and a child cannot lift one that a parent has. */
public final class Restrictions {
    private static final List<Column> FLAGS = List.of(
            Column.IS_COPPA,
            Column.IS_GDPR,
            Column.IS_LMT,
            Column.IS_OPTED_OUT,
            Column.IS_TEST,
            Column.IS_BOT,
            Column.IS_AUDIT);

    private Restrictions() {}

    static boolean isFlag(Column column) {
        return column == Column.HAS_GDPR_CONSENT || FLAGS.contains(column);
    }

    /** Under COPPA, limit-ad-tracking, an opt-out, or the GDPR without consent: the same condition as the shipped connectors'. */
    static boolean isRestricted(Predicate<Column> isSet) {
        return isSet.test(Column.IS_COPPA)
                || isSet.test(Column.IS_LMT)
                || isSet.test(Column.IS_OPTED_OUT)
                || (isSet.test(Column.IS_GDPR) && !isSet.test(Column.HAS_GDPR_CONSENT));
    }

    /** Whether a click or a conversion may be followed by its user. */
    public static boolean isTracked(Row row) {
        return row.get(Column.USER_ID) != null && mayBeTracked(row::is);
    }

    static boolean mayBeTracked(Predicate<Column> isSet) {
        return !isRestricted(isSet) && !isSet.test(Column.IS_TEST);
    }

    /** The stored row with no other change than the privacy restriction that the settled one has gained, if it has. */
    public static Optional<Row> restrictedLike(Row stored, Row settled) {
        if (isRestricted(stored::is) || !isRestricted(settled::is)) {
            return Optional.empty();
        }
        Row row = stored.copy().set(Column.USER_ID, null);
        Stream.of(Column.IS_COPPA, Column.IS_GDPR, Column.HAS_GDPR_CONSENT, Column.IS_LMT, Column.IS_OPTED_OUT)
                .forEach(flag -> row.set(flag, settled.get(flag)));
        return Optional.of(row);
    }

    static void pass(List<Facts> parents, Row child) {
        for (Column flag : FLAGS) {
            Boolean theirs = strictest(parents, flag);
            if (theirs != null && !child.is(flag)) {
                child.set(flag, theirs);
            }
        }
        Boolean consent = strictest(parents, Column.HAS_GDPR_CONSENT);
        boolean childDecides = OwnColumns.gave(child, Column.HAS_GDPR_CONSENT)
                || Boolean.FALSE.equals(child.get(Column.HAS_GDPR_CONSENT));
        if (lackConsent(parents) || (consent != null && !childDecides)) {
            child.set(Column.HAS_GDPR_CONSENT, consent);
        }
    }

    /** Null if none of the events says. */
    static @Nullable Boolean strictest(List<Facts> events, Column flag) {
        boolean strict = flag != Column.HAS_GDPR_CONSENT;
        if (!strict && lackConsent(events)) {
            return false;
        }
        Boolean found = null;
        for (Facts event : events) {
            if (event.get(flag) instanceof Boolean value) {
                if (value == strict) {
                    return strict;
                }
                found = value;
            }
        }
        return found;
    }

    private static boolean lackConsent(List<Facts> events) {
        return events.stream().anyMatch(event -> event.is(Column.IS_GDPR) && !event.is(Column.HAS_GDPR_CONSENT));
    }
}
