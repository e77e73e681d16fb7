package io.bidlake.rules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.TrackingType;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Refund;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.Unbillable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
            Column.BID_PRICE);
    private static final List<Column> OWNERS = List.of(Column.ADVERTISER_ID, Column.CAMPAIGN_ID, Column.NAMED_CLICK_ID);

    /**
     * All that matters of an event here.
     *
     * @param owners for a conversion, what tells whose order number its id is, the surest first
     * @param occasion what it is billed for, if that is certain. Tests, audits and bots do not use up a real event's
     * @param served the parties that it has once it is joined
     * @param isResent whether an event that arrived earlier has its id
     */
    record Mark(
            RowKey key,
            long time,
            String id,
            Parties parties,
            List<@Nullable String> owners,
            @Nullable List<?> occasion,
            Parties served,
            boolean isResent,
            Standing standing) {
        static final Comparator<Mark> BY_TIME =
                Comparator.comparingLong(Mark::time).thenComparing(Mark::id);

        /** Of an id's rows, a copy must neither escape the void of another, nor be held in its place. */
        static final Comparator<Mark> BY_CLAIM = Comparator.<Mark>comparingInt(mark -> switch (mark.standing()) {
                    case VOIDED, DECIDED -> mark.isResent() ? 2 : 0;
                    case NONE -> 1;
                    case HELD -> 2;
                })
                .thenComparing(Mark::key, RowKey.BY_ARRIVAL);

        static Mark of(Row row, BillingPolicy policy, Standing standing) {
            Column id = Billed.of(row.dataset()).id();
            Object billedFor = AuctionMatch.followsImpression(row)
                    ? row.get(Column.IMPRESSION_ID)
                    : row.dataset() == Dataset.CLICKS ? null : bidOf(row);
            String type = requireNonNullElse(row.text(Column.EVENT_TYPE), "");
            // Two vendors may report one view, each under its own name. The impression's time tells namesakes apart.
            boolean isView = TrackingType.isOfImpression(row);
            // Only the reasons that rank above a repeat count.
            Unbillable reason = Billability.firstReason(row, policy.reasons(), Set.of(Unbillable.REPEATED));
            return new Mark(
                    RowKey.of(row),
                    row.eventTime(),
                    requireNonNull(row.text(id)) + "\n" + (Refund.is(row) ? Refund.mark(row) : type),
                    Parties.namedBy(row),
                    row.dataset() == Dataset.CONVERSIONS
                            ? OWNERS.stream().map(row::text).toList()
                            : List.of(),
                    billedFor == null
                            ? null
                            : Arrays.asList(
                                    billedFor, type, reason, isView ? row.get(Column.IMPRESSION_TIMESTAMP) : null),
                    Parties.of(column -> isView && column == Column.EXCHANGE ? null : row.text(column)),
                    row.hasWarning(Repair.RESENT, id),
                    standing);
        }

        Mark marked(boolean asResent) {
            return new Mark(key, time, id, parties, owners, occasion, served, asResent, standing);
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
        marks.sort(Mark.BY_CLAIM);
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
        Map<List<?>, Map<Parties, Mark>> latest = new HashMap<>();
        marks.sort(Mark.BY_TIME);
        for (Mark mark : marks) {
            if (mark.occasion() != null && !isResent(mark.key())) {
                Map<Parties, Mark> byParties =
                        latest.computeIfAbsent(mark.occasion(), unused -> new LinkedHashMap<>(2));
                Optional<Parties> served = byParties.entrySet().stream()
                        .filter(earlier -> !earlier.getKey().contradict(mark.served())
                                && !earlier.getValue().key().equals(mark.key())
                                && mark.time() - earlier.getValue().time() <= window)
                        .map(Map.Entry::getKey)
                        .findFirst();
                served.ifPresent(parties -> {
                    repeated.add(mark.key());
                    byParties.remove(parties);
                });
                // An event that names nobody stands for one party's, and not for all.
                byParties.put(served.map(mark.served()::filledFrom).orElse(mark.served()), mark);
            }
        }
        return repeated;
    }
}
