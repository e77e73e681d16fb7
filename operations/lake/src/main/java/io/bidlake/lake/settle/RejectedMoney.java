package io.bidlake.lake.settle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.bidlake.lake.FactTable;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Topics;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.terms.Clause;
import io.bidlake.settings.terms.PartyTerms;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The rejects of one reason that carry a price. But for duplicates, it leaves out those that were sent again since.
 *
 * @param unpriced how many of them have no dollar value
 */
public record RejectedMoney(
        String reason,
        long events,
        long unpriced,
        @JsonProperty("spend_usd") BigDecimal spend) {
    /** The first condition is on the columns of {@code rejected.sql}, and the second says among which facts to look for them. */
    public static List<RejectedMoney> of(Sql sql, Topics topics, Query rejects, Query facts, PartyTerms terms) {
        Set<String> replayed = new HashSet<>();
        topics.forEach(Map.of(), topics.ends(List.of(Topics.REPLAYS)), entry -> {
            replayed.add(new String(entry.key(), UTF_8));
        });
        Map<String, RejectedMoney> byReason = new TreeMap<>();
        sql.forEachRow(
                Query.file("settle/rejected")
                        .with("rejects", rejects)
                        .with(
                                "facts",
                                FactTable.union(FactTable.PRICED, facts, "exchange", "advertiser_id", "publisher_id"))
                        .with("counted", counted(terms)),
                row -> {
                    if (!replayed.contains(row.get(4))) {
                        RejectedMoney some = new RejectedMoney(
                                String.valueOf(row.get(0)),
                                (Long) requireNonNull(row.get(1)),
                                (Long) requireNonNull(row.get(2)),
                                Provisional.dollars(row.get(3)));
                        byReason.merge(some.reason, some, RejectedMoney::plus);
                    }
                });
        return List.copyOf(byReason.values());
    }

    /** The topics whose events some terms charge for by number. The others are empty names. */
    public static List<String> counted(PartyTerms terms) {
        return List.of(
                terms.anyHas(Clause.CPM) ? RawTopic.IMPRESSIONS.topic() : "",
                terms.anyHas(Clause.CPC) ? RawTopic.CLICKS.topic() : "",
                terms.anyHas(Clause.CPA) || terms.anyHas(Clause.REVENUE_SHARE) ? RawTopic.CONVERSIONS.topic() : "",
                terms.chargesViews() ? RawTopic.TRACKING_EVENTS.topic() : "");
    }

    private RejectedMoney plus(RejectedMoney more) {
        return new RejectedMoney(
                reason, events + more.events, unpriced + more.unpriced, Provisional.dollars(spend.add(more.spend)));
    }
}
