package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.bidlake.services.Topics;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What of the bill is not certain yet.
 *
 * @param settledUntil all that reached Kafka before this instant is settled; null before the first settlement
 * @param settling whether a settlement is applying its changes, or was stopped while it did
 */
public record Provisional(
        @JsonProperty("settled_until") @Nullable String settledUntil,
        boolean settling,
        List<Doubt> doubts,
        List<RejectedMoney> rejected) {
    /** Events that are {@code unmatched}, {@code unpriced} or {@code held}, in an {@code assumed_currency}, or at a {@code stale_rate}. */
    public record Doubt(
            String kind,
            long events,
            @JsonProperty("spend_usd") BigDecimal spend,
            @JsonProperty("revenue_usd") BigDecimal revenue) {}

    /** Of the events that meet the condition. */
    public static Provisional of(Sql sql, Topics topics, Query condition) {
        Bookmark bookmark = Bookmark.read(topics);
        return new Provisional(
                bookmark.until(),
                bookmark.pending() != null,
                sql.query(Query.file("settle/provisional").with("condition", condition)).stream()
                        .map(row -> new Doubt(
                                String.valueOf(row.get(0)),
                                (Long) requireNonNull(row.get(1)),
                                dollars(row.get(2)),
                                dollars(row.get(3))))
                        .toList(),
                List.of());
    }

    public Provisional with(List<RejectedMoney> rejects) {
        return new Provisional(settledUntil, settling, doubts, rejects);
    }

    static BigDecimal dollars(@Nullable Object sum) {
        return new BigDecimal(
                ((BigDecimal) requireNonNull(sum)).stripTrailingZeros().toPlainString());
    }
}
