package io.bidlake.job.auction;

import static java.util.Objects.requireNonNull;

import io.bidlake.openrtb.CompositeKey;
import io.bidlake.openrtb.reading.Currencies;
import io.bidlake.openrtb.rows.Column;
import io.bidlake.openrtb.rows.Row;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds an impression's own bid among its auction's. Bid ids repeat across seats, so every id that it gives must agree. */
public final class BidMatch {
    private static final List<Column> NAMING_IDS = List.of(Column.RESPONSE_ID, Column.BIDDER_ID, Column.BID_ID);
    private static final List<Column> IDS = List.of(Column.RESPONSE_ID, Column.BIDDER_ID, Column.BID_ID, Column.IMP_ID);

    private BidMatch() {}

    public static boolean namesABid(Row notice) {
        return NAMING_IDS.stream().anyMatch(id -> notice.get(id) != null);
    }

    /** Tells a bid from every other one of its request. */
    public static String fullName(Function<Column, @Nullable String> ids) {
        return CompositeKey.of(ids.apply(Column.IMP_ID), ids.apply(Column.BIDDER_ID), ids.apply(Column.BID_ID));
    }

    /** A bid that lacks one of those ids could be anyone's, so it counts only when lenient, and if no other agrees in full. */
    public static List<Facts> candidates(Row notice, Stream<Timed<Facts>> bids, boolean lenient) {
        List<Facts> agreeing = bids.map(Timed::value)
                .filter(bid -> IDS.stream()
                        .allMatch(id -> notice.get(id) == null
                                || bid.text(id) == null
                                || Objects.equals(notice.get(id), bid.text(id))))
                .toList();
        List<Facts> exact = agreeing.stream()
                .filter(bid -> IDS.stream().allMatch(id -> notice.get(id) == null || bid.text(id) != null))
                .toList();
        return exact.isEmpty() && lenient ? agreeing : exact;
    }

    public static boolean needsCurrency(Row notice) {
        return notice.get(Column.WIN_PRICE) != null && notice.get(Column.WIN_CURRENCY) == null;
    }

    /** The currency that the bids share, else the code for none. */
    public static String commonCurrency(List<Facts> bids) {
        List<@Nullable String> currencies = bids.stream()
                .map(bid -> bid.text(Column.BID_CURRENCY))
                .distinct()
                .toList();
        return currencies.size() == 1 ? requireNonNull(currencies.get(0)) : Currencies.NONE;
    }
}
