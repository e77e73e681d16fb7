package io.bidlake.rules;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.Unbillable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the events of one table that came twice, and those that bill for what an earlier one has. */
final class Repeats {
    private static final List<Column> OF_ONE_BID = List.of(
            Column.REQUEST_ID,
            Column.RESPONSE_ID,
            Column.BIDDER_ID,
            Column.BID_ID,
            Column.IMP_ID,
            Column.CAMPAIGN_ID,
            Column.BID_PRICE,
            Column.EXCHANGE);
    private static final List<Column> OWNERS = List.of(Column.ADVERTISER_ID, Column.CAMPAIGN_ID, Column.NAMED_CLICK_ID);

    /**
     * All that matters of an event here.
     *
     * @param owners for a conversion, what tells whose order number its id is, the surest first
     * @param occasion what it is billed for, if that is certain. Tests, audits and bots do not use up a real event's
     * @param isResent whether an event that arrived earlier has its id
     */
    record Mark(
            RowKey key,
            long time,
            String id,
            Parties parties,
            List<@Nullable String> owners,
            @Nullable List<?> occasion,
            boolean isResent) {
        static final Comparator<Mark> BY_TIME =
                Comparator.comparingLong(Mark::time).thenComparing(Mark::id);

        static Mark of(Row row, BillingPolicy policy) {
            Column id = Billed.of(row.dataset()).id();
            Object billedFor = row.dataset() != Dataset.CLICKS
                    ? bidOf(row)
                    : row.get(Column.IMPRESSION_ID) instanceof String impression
                            ? List.of(impression, Parties.of(row::text))
                            : null;
            // Only the reasons that rank above a repeat count.
            Unbillable reason = Billability.firstReason(row, policy.reasons(), Set.of(Unbillable.REPEATED));
            return new Mark(
                    RowKey.of(row),
                    row.eventTime(),
                    requireNonNull(row.text(id)),
                    Parties.namedBy(row),
                    row.dataset() == Dataset.CONVERSIONS
                            ? OWNERS.stream().map(row::text).toList()
                            : List.of(),
                    billedFor == null ? null : Arrays.asList(billedFor, reason),
                    row.hasWarning(Repair.RESENT, id));
        }

        /** For two with one id. */
        boolean isSameEventAs(Mark other) {
            for (int index = 0; index < owners.size(); index++) {
                if (Parties.differ(owners.get(index), other.owners.get(index))) {
                    return false;
                } else if (owners.get(index) != null && other.owners.get(index) != null) {
                    break;
                }
            }
            return !parties.contradict(other.parties);
        }
    }

    private final long window;
    private final List<Mark> marks;
    private final Set<RowKey> resent = new HashSet<>();

    /** Takes the events to judge, and those others that share an id with one. The others count as they are marked. */
    Repeats(List<Mark> judged, List<Mark> others, BillingPolicy policy) {
        window = policy.joinWindow().toMillis();
        marks = new ArrayList<>(judged);
        marks.addAll(others);
        // Reconciliation removes such a message, in this same order.
        marks.sort(Comparator.comparing(Mark::key, RowKey.BY_ARRIVAL));
        Map<String, List<Mark>> firsts = new HashMap<>();
        for (Mark mark : marks) {
            List<Mark> earlier = firsts.computeIfAbsent(mark.id(), unused -> new ArrayList<>(1));
            if (earlier.stream().anyMatch(first -> !first.key().equals(mark.key()) && first.isSameEventAs(mark))) {
                resent.add(mark.key());
            } else {
                earlier.add(mark);
            }
        }
        others.forEach(this::keepResent);
    }

    void keepResent(Mark stored) {
        if (stored.isResent()) {
            resent.add(stored.key());
        }
    }

    private static @Nullable List<?> bidOf(Row impression) {
        boolean isCertain = impression.get(Column.REQUEST_ID) != null
                && !impression.hasWarning(Repair.AMBIGUOUS, Column.BID_ID)
                && (impression.get(Column.BID_PRICE) != null
                        || (impression.get(Column.BID_ID) != null
                                && !impression.hasWarning(Repair.AMBIGUOUS, Column.REQUEST_ID)));
        return isCertain ? OF_ONE_BID.stream().map(impression::get).toList() : null;
    }

    boolean isResent(RowKey key) {
        return resent.contains(key);
    }

    /** Those that follow another of their occasion within the window, by event time. */
    Set<RowKey> repeated() {
        Set<RowKey> repeated = new HashSet<>();
        Map<List<?>, Mark> latest = new HashMap<>();
        marks.sort(Mark.BY_TIME);
        for (Mark mark : marks) {
            if (mark.occasion() != null && !isResent(mark.key())) {
                Mark earlier = latest.put(mark.occasion(), mark);
                if (earlier != null && !earlier.key().equals(mark.key()) && mark.time() - earlier.time() <= window) {
                    repeated.add(mark.key());
                }
            }
        }
        return repeated;
    }
}
