package io.bidlake.job.auction;

import io.bidlake.job.openrtb.CompositeKey;
import io.bidlake.job.rows.Row;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds an impression's own bid among its auction's. Bid ids repeat across seats, so every id that it gives must agree. */
public final class BidMatch {
    private static final List<String> NAMING_IDS = List.of("response_id", "bidder_id", "bid_id");
    private static final List<String> IDS = List.of("response_id", "bidder_id", "bid_id", "imp_id");

    private BidMatch() {}

    public static boolean namesABid(Row notice) {
        return NAMING_IDS.stream().anyMatch(id -> notice.get(id) != null);
    }

    /** Tells a bid from every other one of its request. */
    public static String fullName(Function<String, @Nullable String> ids) {
        return CompositeKey.of(ids.apply("imp_id"), ids.apply("bidder_id"), ids.apply("bid_id"));
    }

    public static List<Facts> candidates(Row notice, Stream<Timed> bids) {
        return bids.map(bid -> Facts.decode(bid.facts()))
                .filter(bid -> IDS.stream()
                        .allMatch(id -> notice.get(id) == null
                                || bid.text(id) == null
                                || Objects.equals(notice.get(id), bid.text(id))))
                .toList();
    }
}
