package io.bidlake.rules;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.TrackingType;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.CurrencyCodes;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Joins a notice to its own bid and then to its imp of the request, or else to the impression that it follows. */
public final class AuctionMatch {
    private static final List<Column> NAMING_IDS = List.of(Column.RESPONSE_ID, Column.BIDDER_ID, Column.BID_ID);
    private static final List<Column> IDS = List.of(Column.RESPONSE_ID, Column.BIDDER_ID, Column.BID_ID, Column.IMP_ID);
    private static final Set<Column> OF_ONE_BID = Set.of(Column.BID_EXPIRES_AT);
    private static final Set<Column> OF_ONE_REQUEST = Set.of(Column.IMP_ID, Column.MEDIA_TYPE, Column.IMP_EXPIRES_AT);

    private AuctionMatch() {}

    /** False if the notice had better wait for more. The row is then half filled, and of no use. */
    public static boolean join(Row notice, List<Facts> allRequests, List<Facts> allBids, boolean isLastChance) {
        Claims claims = new Claims(notice);
        // Bid ids repeat across seats, so every id that the notice gives must agree.
        Parents bids = claims.choose(allBids.stream()
                .filter(bid -> IDS.stream().noneMatch(id -> claims.differs(bid, id)))
                .toList());
        boolean namesABid = NAMING_IDS.stream().anyMatch(id -> notice.get(id) != null);
        boolean expectsABid = namesABid
                || !bids.candidates().isEmpty()
                || notice.get(Column.CAMPAIGN_ID) == null
                || needsCurrency(notice);
        if (!isLastChance && expectsABid && bids.kept().stream().noneMatch(bid -> confirmsIds(bid, notice))) {
            return false;
        }
        bids.passTo(notice);
        Parents requests = claims.choose(allRequests);
        if (!isLastChance && !requests.wereFound()) {
            return false;
        }
        requests.passTo(notice);

        boolean areSeveral = bids.differBeyond(OF_ONE_BID);
        if (areSeveral) {
            notice.warn(Repair.AMBIGUOUS, Column.BID_ID);
        } else if (!bids.wereFound() && !bids.candidates().isEmpty()) {
            notice.warn(Repair.CONFLICT, Column.BID_ID);
        }
        if (requests.differBeyond(OF_ONE_REQUEST)) {
            notice.warn(Repair.AMBIGUOUS, Column.REQUEST_ID);
        }
        takeCurrency(notice, bids);
        notice.set(Column.IS_MATCHED, requests.wereFound() && (!namesABid || (bids.wereFound() && !areSeveral)));
        return true;
    }

    /** Whether it is joined to an impression, and not to an auction. */
    public static boolean followsImpression(Row notice) {
        return notice.get(Column.IMPRESSION_ID) != null
                && (notice.dataset() == Dataset.CLICKS || TrackingType.isOfImpression(notice));
    }

    public static void joinToImpression(Row notice, List<Facts> namedImpressions, Predicate<Facts> isBillable) {
        Parents impressions = new Claims(notice).choose(namedImpressions);
        impressions.passTo(notice);
        if (notice.has(Column.HAS_BILLABLE_IMPRESSION)) {
            notice.set(
                    Column.HAS_BILLABLE_IMPRESSION, impressions.kept().stream().anyMatch(isBillable));
        }
        notice.set(Column.IS_MATCHED, impressions.wereFound())
                .set(
                        Column.IMPRESSION_TIMESTAMP,
                        impressions.kept().stream()
                                .map(Facts::eventTime)
                                .min(Long::compare)
                                .orElse(null));
    }

    /** A bid that lacks one of the ids could be anyone's, so it is taken only once no better one can come. */
    private static boolean confirmsIds(Facts bid, Row notice) {
        return IDS.stream().allMatch(id -> notice.get(id) == null || bid.get(id) != null);
    }

    private static boolean needsCurrency(Row notice) {
        return notice.get(Column.WIN_PRICE) != null && notice.get(Column.WIN_CURRENCY) == null;
    }

    /** A clearing price is in the currency of its bid. */
    private static void takeCurrency(Row notice, Parents bids) {
        if (!needsCurrency(notice) || bids.candidates().isEmpty()) {
            return;
        }
        Object currency = Facts.shared(bids.wereFound() ? bids.kept() : bids.candidates(), Column.BID_CURRENCY);
        notice.set(Column.WIN_CURRENCY, requireNonNullElse(currency, CurrencyCodes.NONE));
        if (!bids.wereFound()) {
            notice.warn(Repair.ASSUMED, Column.WIN_CURRENCY);
        }
    }
}
