package io.bidlake.rules;

import static io.bidlake.schemas.Dataset.BID_REQUESTS;
import static io.bidlake.schemas.Dataset.BID_RESPONSES;
import static io.bidlake.schemas.Dataset.CLICKS;
import static io.bidlake.schemas.Dataset.IMPRESSIONS;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.rules.Candidates.Candidate;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.TrackingType;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Refund;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Joins a stored row again, by the job's own joins. What it took from a parent that the tables do not have, or not yet,
 * it keeps: the stored row then stands in for that parent.
 */
final class Rejoin {
    private static final List<Column> BILLING_FLAGS = List.of(Column.IS_TEST, Column.IS_BOT, Column.IS_AUDIT);
    private static final List<Column> FROM_BIDS = inheritedFrom(BID_RESPONSES);
    private static final List<Column> FROM_REQUESTS = inheritedFrom(BID_REQUESTS);

    private final Row stored;
    private final Row row;
    private final Candidates candidates;
    private final RuleBook rules;

    private Rejoin(Row stored, Candidates candidates, RuleBook rules) {
        this.stored = stored;
        this.row = asSent(stored);
        this.candidates = candidates;
        this.rules = rules;
    }

    /** The row with its parents, and without a price. */
    static Row of(Row stored, Candidates candidates, Orders orders, RuleBook rules) {
        Rejoin rejoin = new Rejoin(stored, candidates, rules);
        if (stored.hasWarning(Repair.ASSUMED, Column.IMPRESSION_ID) && !rejoin.hasLostImpression()) {
            Row unassumed = rejoin.row
                    .unwarn(Repair.ASSUMED, Column.IMPRESSION_ID)
                    .set(Column.IMPRESSION_ID, null)
                    .set(Column.IMPRESSION_TIMESTAMP, null)
                    .set(Column.HAS_BILLABLE_IMPRESSION, null)
                    .set(Column.IS_MATCHED, false);
            return of(unassumed, candidates, orders, rules);
        } else if (TrackingType.isOfImpression(stored) && stored.get(Column.IMPRESSION_ID) == null) {
            rejoin.findImpression();
        }
        if (Refund.is(stored)) {
            rejoin.toOrder(orders);
        } else if (stored.dataset() == Dataset.CONVERSIONS) {
            rejoin.toClick();
        } else if (AuctionMatch.followsImpression(rejoin.row)) {
            rejoin.toImpression();
        } else {
            rejoin.toAuction();
        }
        return Restrictions.isRestricted(rejoin.row::is) ? rejoin.row.set(Column.USER_ID, null) : rejoin.row;
    }

    private static List<Column> inheritedFrom(Dataset parent) {
        return Column.inheritedIn(IMPRESSIONS).stream()
                .filter(column -> Column.inheritedIn(parent).stream()
                        .anyMatch(theirs -> theirs.inheritNumber() == column.inheritNumber()))
                .toList();
    }

    /** With only what its message gave, and its privacy restrictions, since what they removed is gone. */
    private static Row asSent(Row stored) {
        Row row = stored.copy();
        Billed kind = Billed.of(row.dataset());
        if (row.get(Column.OWN_COLUMNS) == null) {
            OwnColumns.assume(row);
        }
        for (Column column : Column.inheritedIn(row.dataset())) {
            boolean stays = column == Column.EVENT_TIMESTAMP || column == kind.id() || OwnColumns.gave(row, column);
            if (!stays && BILLING_FLAGS.contains(column)) {
                row.set(column, false);
            } else if (!stays && !Restrictions.isFlag(column)) {
                row.set(column, null);
            }
        }
        if (row.has(kind.dollars())) {
            row.set(Column.USD_RATE, null).set(kind.dollars(), null);
            if (!OwnColumns.gave(row, kind.currency())) {
                row.set(kind.currency(), null);
            }
        }
        return row.unwarn(Repair.AMBIGUOUS, Column.BID_ID)
                .unwarn(Repair.CONFLICT, Column.BID_ID)
                .unwarn(Repair.AMBIGUOUS, Column.REQUEST_ID)
                .unwarn(Repair.ASSUMED, kind.currency())
                .unwarn(Repair.NO_RATE, kind.currency())
                .unwarn(Repair.STALE_RATE, kind.currency())
                .unwarn(Repair.UNREADABLE, kind.dollars())
                .unwarn(Repair.RESENT, kind.id());
    }

    private List<Facts> parents(Dataset dataset, Column key) {
        Duration window = rules.policy().joinWindow();
        if (dataset == IMPRESSIONS && row.dataset() == Dataset.TRACKING_EVENTS) {
            if (hasLostImpression()) {
                return List.of();
            }
            // An impression that came again is the same as the first, which is the one that is billed.
            List<Facts> firsts = candidates.of(row, dataset, key, window, each -> !each.isResent());
            if (firsts.stream().anyMatch(new Claims(row)::admits)) {
                return firsts;
            }
        }
        return candidates.of(row, dataset, key, window, any -> true);
    }

    /** Whether a tracking event's impression is out of sight or deleted. One that is left must not take its place. */
    private boolean hasLostImpression() {
        return stored.get(Column.IMPRESSION_TIMESTAMP) instanceof Long time
                && candidates
                        .between(IMPRESSIONS, Column.IMPRESSION_ID, stored.text(Column.IMPRESSION_ID), time, time)
                        .isEmpty();
    }

    private void toAuction() {
        List<Facts> bids = parents(BID_RESPONSES, Column.REQUEST_ID);
        List<Facts> requests = parents(BID_REQUESTS, Column.REQUEST_ID);
        boolean doubtedBid =
                stored.hasWarning(Repair.AMBIGUOUS, Column.BID_ID) || stored.hasWarning(Repair.CONFLICT, Column.BID_ID);
        String response = stored.text(Column.RESPONSE_ID);
        Predicate<Facts> isItsBid = bid -> response == null || response.equals(bid.text(Column.RESPONSE_ID));
        boolean bidIsGone = (doubtedBid || tookAny(FROM_BIDS, FROM_REQUESTS))
                && bids.stream().noneMatch(isItsBid)
                && candidates
                        .within(
                                row,
                                BID_RESPONSES,
                                Column.REQUEST_ID,
                                rules.policy().joinWindow())
                        .stream()
                        .map(Candidate::facts)
                        .noneMatch(isItsBid);
        boolean lacksRequest = requests.stream().noneMatch(new Claims(row)::admits);
        boolean requestIsGone = lacksRequest
                && (stored.is(Column.IS_MATCHED)
                        || stored.hasWarning(Repair.AMBIGUOUS, Column.REQUEST_ID)
                        || tookAny(FROM_REQUESTS, FROM_BIDS));
        if (lacksRequest) {
            keep(BILLING_FLAGS);
        }
        if (bidIsGone && row.has(Column.WIN_CURRENCY)) {
            keep(List.of(Column.WIN_CURRENCY));
            keepWarning(Repair.ASSUMED, Column.WIN_CURRENCY);
        }
        AuctionMatch.join(
                row,
                requestIsGone ? List.of(Facts.of(stored, FROM_REQUESTS)) : requests,
                bidIsGone ? List.of(Facts.of(stored, FROM_BIDS)) : bids,
                true);
        if (requestIsGone) {
            keepWarning(Repair.AMBIGUOUS, Column.REQUEST_ID);
        }
        if (bidIsGone && doubtedBid) {
            keepWarning(Repair.AMBIGUOUS, Column.BID_ID);
            keepWarning(Repair.CONFLICT, Column.BID_ID);
            keep(List.of(Column.IS_MATCHED));
        }
    }

    /** Whether the stored row has a value that only the one kind of parent can have given it. */
    private boolean tookAny(List<Column> ofParent, List<Column> ofOtherParent) {
        return ofParent.stream()
                .filter(column -> !ofOtherParent.contains(column) && row.get(column) == null)
                .filter(column -> stored.get(column) != null)
                // A row with no request has a multiplier of 1.
                .anyMatch(column ->
                        column != Column.MULTIPLIER || BigDecimal.ONE.compareTo((BigDecimal) stored.get(column)) != 0);
    }

    /** A tracking event that names no impression belongs to the billable one of its bid, if there is just one. */
    private void findImpression() {
        List<Facts> fitting =
                new Claims(row).choose(parents(IMPRESSIONS, Column.REQUEST_ID)).kept();
        List<String> ids = fitting.stream()
                .flatMap(impression -> candidates.billableId(impression).stream())
                .distinct()
                .toList();
        if (ids.size() == 1
                && fitting.stream()
                                .map(each -> each.get(Column.IMP_ID))
                                .distinct()
                                .count()
                        == 1) {
            row.set(Column.IMPRESSION_ID, ids.get(0)).warn(Repair.ASSUMED, Column.IMPRESSION_ID);
        }
    }

    private void toImpression() {
        // The impression may never come, and the request's restrictions hold anyway.
        Parents requests = new Claims(row).choose(parents(BID_REQUESTS, Column.REQUEST_ID));
        requests.passRestrictionsTo(row);
        List<Facts> impressions = parents(IMPRESSIONS, Column.IMPRESSION_ID);
        if (!impressions.isEmpty()) {
            AuctionMatch.joinToImpression(
                    row, impressions, each -> candidates.billableId(each).isPresent());
        } else if (stored.is(Column.IS_MATCHED) || !requests.wereFound()) {
            keep(Column.inheritedIn(row.dataset()));
        }
    }

    private void toOrder(Orders orders) {
        row.unwarn(Repair.AMBIGUOUS, Column.REFUND_OF);
        if (stored.get(Column.REFUNDED_ORDER_TIMESTAMP) != null
                && orders.of(stored).isEmpty()) {
            keep(Column.inheritedIn(Dataset.CONVERSIONS));
            keep(List.of(Column.CURRENCY));
            keepWarning(Repair.ASSUMED, Column.CURRENCY);
            return;
        }
        List<Row> fitting = orders.fitting(row);
        row.set(Column.ATTRIBUTION, Attribution.ORGANIC)
                .set(Column.CLICK_ID, row.get(Column.NAMED_CLICK_ID))
                .set(Column.CLICK_TIMESTAMP, null)
                .set(Column.REFUNDED_ORDER_TIMESTAMP, null)
                .set(Column.COMPLETES_REFUND, null)
                .set(Column.CREDITED_USD, null);
        if (fitting.size() > 1) {
            row.warn(Repair.AMBIGUOUS, Column.REFUND_OF);
        } else if (fitting.size() == 1) {
            Row order = fitting.get(0);
            Parents.only(Facts.of(order)).passTo(row);
            Stream.of(Column.ATTRIBUTION, Column.CLICK_ID, Column.CLICK_TIMESTAMP)
                    .forEach(column -> row.set(column, order.get(column)));
            if (!Attribution.ORGANIC.equals(order.get(Column.ATTRIBUTION))) {
                // Whatever it names, it takes back from those who were charged and paid.
                Stream.of(Column.ADVERTISER_ID, Column.CAMPAIGN_ID, Column.PUBLISHER_ID)
                        .forEach(column -> row.set(column, order.get(column)));
            }
            row.set(Column.REFUNDED_ORDER_TIMESTAMP, order.eventTime());
            if (row.get(Column.CURRENCY) == null) {
                row.set(Column.CURRENCY, order.get(Column.CURRENCY));
            }
        }
    }

    private void toClick() {
        String how = stored.text(Column.ATTRIBUTION);
        String present = Attribution.ORGANIC.equals(how) ? null : stored.text(Column.CLICK_ID);
        if (stored.get(Column.NAMED_CLICK_ID) == null && !Attribution.LAST_CLICK.equals(how)) {
            row.set(Column.NAMED_CLICK_ID, stored.get(Column.CLICK_ID));
        }
        String named = row.text(Column.NAMED_CLICK_ID);
        row.set(Column.ATTRIBUTION, Attribution.ORGANIC)
                .set(Column.CLICK_ID, named)
                .set(Column.CLICK_TIMESTAMP, null);
        if (Attribution.toNamedClick(
                row,
                clicks(Column.CLICK_ID, named).map(Candidate::facts).filter(this::isInWindow),
                rules.longestAttribution())) {
            return;
        }
        if (present != null && clicks(Column.CLICK_ID, present).findAny().isEmpty() && wasInTime()) {
            keep(Column.inheritedIn(Dataset.CONVERSIONS));
            keep(List.of(Column.ATTRIBUTION, Column.CLICK_TIMESTAMP));
        } else if (Restrictions.mayBeTracked(row::is)) {
            Stream<Candidate> users = Stream.concat(
                    clicks(Column.USER_ID, row.text(Column.USER_ID)),
                    clicks(Column.CLICK_ID, Attribution.LAST_CLICK.equals(how) ? present : null)
                            .filter(this::mayBeOfSameUser));
            Attribution.toLastClick(
                    row,
                    users.map(Candidate::facts)
                            .filter(click -> Restrictions.mayBeTracked(click::is) && isInWindow(click)),
                    rules.longestAttribution());
        }
    }

    private Stream<Candidate> clicks(Column key, @Nullable String id) {
        long time = row.eventTime();
        return candidates
                .between(
                        CLICKS,
                        key,
                        id,
                        time - rules.longestAttribution().toMillis(),
                        time + Attribution.CLOCK_SKEW.toMillis())
                .stream();
    }

    private boolean isInWindow(Facts click) {
        String advertiser = click.text(Column.ADVERTISER_ID);
        Duration window = rules.attributionWindow(
                advertiser != null ? advertiser : row.text(Column.ADVERTISER_ID),
                click.text(Column.CAMPAIGN_ID),
                click.eventTime());
        return row.eventTime() - click.eventTime()
                <= requireNonNullElse(window, rules.attributionReach()).toMillis();
    }

    /** Where the job's window is not known, it may be longer, so what the job attributed is never too old. */
    private boolean wasInTime() {
        Duration window = rules.attributionWindowOf(stored);
        return stored.get(Column.CLICK_TIMESTAMP) instanceof Long clicked
                && row.eventTime() - clicked >= -Attribution.CLOCK_SKEW.toMillis()
                && (window == null || row.eventTime() - clicked <= window.toMillis());
    }

    /** The job compared the users' own ids. Pseudonyms of two keys cannot be compared, nor can an id that was removed. */
    private boolean mayBeOfSameUser(Candidate click) {
        String ours = row.text(Column.USER_ID);
        String theirs = click.facts().text(Column.USER_ID);
        return ours == null
                || click.hasLostUser()
                || ours.equals(theirs)
                || (theirs != null && !keyId(ours).equals(keyId(theirs)));
    }

    private static String keyId(String pseudonym) {
        return pseudonym.split(":", 2)[0];
    }

    /** A flag that is raised already stays so. */
    private void keep(List<Column> columns) {
        for (Column column : columns) {
            if (!Restrictions.isFlag(column) || (BILLING_FLAGS.contains(column) && stored.is(column))) {
                row.set(column, stored.get(column));
            }
        }
    }

    private void keepWarning(Repair repair, Column column) {
        if (stored.hasWarning(repair, column)) {
            row.warn(repair, column);
        }
    }
}
