package io.bidlake.rules;

import static io.bidlake.schemas.Dataset.BID_REQUESTS;
import static io.bidlake.schemas.Dataset.BID_RESPONSES;
import static io.bidlake.schemas.Dataset.IMPRESSIONS;
import static io.bidlake.schemas.Dataset.TRACKING_EVENTS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Measures;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.terms.PartyTerms;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TrackingTest {
    private final Lake lake = new Lake()
            .at(0, BID_REQUESTS, "request_id=r imp_id=a publisher_id=p")
            .at(0, BID_RESPONSES, "request_id=r imp_id=a bid_id=1 bid_price=2 bid_currency=USD campaign_id=c");

    private List<String> settled(String... columns) {
        lake.settle();
        return lake.lines(TRACKING_EVENTS, columns);
    }

    @Test
    void eachTypeCountsOnceForAnImpressionWhetherItNamesThatOrItsBid() {
        lake.at(1, IMPRESSIONS, "impression_id=i request_id=r win_price=1")
                .at(2, TRACKING_EVENTS, "event_id=1 event_type=START impression_id=i")
                .at(3, TRACKING_EVENTS, "event_id=1 event_type=COMPLETE request_id=r")
                .at(4, TRACKING_EVENTS, "event_id=2 event_type=COMPLETE impression_id=i")
                .at(5, TRACKING_EVENTS, "event_id=3 event_type=VIEWABLE impression_id=i")
                .at(6, TRACKING_EVENTS, "event_id=3 event_type=VIEWABLE impression_id=i");

        assertThat(settled("impression_id", "campaign_id", "unbillable_reason"))
                .containsExactly("i|c|null", "i|c|null", "i|c|REPEATED", "i|c|null", "i|c|REPEATED");
        assertThat(lake.changes.stream()
                        .map(Review.Change::after)
                        .filter(row -> row.dataset() == TRACKING_EVENTS)
                        .map(Pricing::measures)
                        .reduce(Measures.NONE, Measures::plus))
                .isEqualTo(Measures.ofViews(1, 1, 1));
    }

    @Test
    void onlyTheEventsOfABillableImpressionCount() {
        lake.at(1, IMPRESSIONS, "impression_id=dear request_id=r win_price=9")
                .at(2, IMPRESSIONS, "impression_id=again request_id=r win_price=1")
                .at(3, IMPRESSIONS, "impression_id=bot is_bot=true");
        List.of("dear", "again", "bot", "unknown")
                .forEach(id ->
                        lake.at(9, TRACKING_EVENTS, "event_type=COMPLETE event_id=" + id + " impression_id=" + id));

        assertThat(settled("unbillable_reason"))
                .containsExactly("NO_IMPRESSION", "NO_IMPRESSION", "BOT", "NO_IMPRESSION");
    }

    @Test
    void theyFollowTheVoidOfTheirImpressionAndKeepItWhenRetentionTakesThat() {
        lake.at(1, IMPRESSIONS, "impression_id=i")
                .at(2, TRACKING_EVENTS, "event_id=e event_type=START impression_id=i");
        assertThat(settled("unbillable_reason")).containsExactly("null");

        lake.standings = row -> row.dataset() == IMPRESSIONS ? Standing.VOIDED : Standing.NONE;
        assertThat(settled("unbillable_reason")).containsExactly("NO_IMPRESSION");

        lake.remove(row -> row.dataset() == IMPRESSIONS);
        assertThat(settled("unbillable_reason")).containsExactly("NO_IMPRESSION");
    }

    @Test
    void aViewCountsThoughItsImpressionCameAgainNearerToItOrIsDeletedLater() {
        lake.at(1, IMPRESSIONS, "impression_id=i request_id=r")
                .at(2 * Lake.HOUR, IMPRESSIONS, "impression_id=i request_id=r")
                .at(2 * Lake.HOUR + 9, TRACKING_EVENTS, "event_id=1 event_type=COMPLETE impression_id=i")
                .at(2 * Lake.HOUR + 9, TRACKING_EVENTS, "event_id=2 event_type=VIEWABLE request_id=r");
        assertThat(settled("impression_id", "unbillable_reason")).containsExactly("i|null", "i|null");

        lake.hasLostFacts = true;
        lake.remove(row -> row.eventTime() < Lake.START + 2_000);
        assertThat(settled("impression_id", "unbillable_reason")).containsExactly("i|null", "i|null");
    }

    @Test
    void aViewCountsOnceWhoeverReportsItAndThoughRepeatedClicksAreBilled() {
        lake.rules =
                new RuleBook(BillingPolicy.parse("{\"reasons\": {\"REPEATED\": false}}"), null, null, PartyTerms.NONE);
        lake.at(1, IMPRESSIONS, "impression_id=i")
                .at(2, TRACKING_EVENTS, "event_id=1 event_type=VIEWABLE impression_id=i exchange=a")
                .at(3, TRACKING_EVENTS, "event_id=2 event_type=VIEWABLE impression_id=i exchange=b");

        assertThat(settled("unbillable_reason")).containsExactly("null", "REPEATED");
    }

    @Test
    void aRequestIdThatAllImpressionsShareCostsLittleMemory() {
        Review review = new Review(lake.rules, row -> Standing.NONE);
        review.add(Lake.event(0, 1, TRACKING_EVENTS, "event_id=e event_type=START impression_id=9999"));
        IntStream.range(0, 10_000)
                .forEach(id ->
                        review.addParent(Lake.event(id, 0, IMPRESSIONS, "request_id=direct impression_id=" + id)));

        assertThat(review.parents()).isLessThan(2_100);
        assertThat(review.judge(new Review.Sight(Long.MIN_VALUE, true)).changes())
                .singleElement()
                .matches(change -> Pricing.measures(change.after()).videoStarts() == 1);
    }

    @Test
    void aWinTakesItsBidAndIsNoImpression() {
        lake.at(1, TRACKING_EVENTS, "event_id=w event_type=WIN request_id=r bid_id=1 impression_id=i")
                .at(2, TRACKING_EVENTS, "event_id=c event_type=COMPLETE request_id=r bid_id=1 impression_id=i");

        assertThat(settled("campaign_id", "publisher_id", "unbillable_reason"))
                .containsExactly("c|p|null", "null|null|NO_IMPRESSION");
    }

    @Test
    void anEventThatFitsTheImpressionsOfTwoImpsGoesToNeither() {
        lake.at(1, IMPRESSIONS, "impression_id=i request_id=r imp_id=a")
                .at(2, TRACKING_EVENTS, "event_id=e event_type=COMPLETE request_id=r");
        assertThat(settled("impression_id", "unbillable_reason")).containsExactly("i|null");

        lake.at(3, IMPRESSIONS, "impression_id=j request_id=r imp_id=b");
        assertThat(settled("impression_id", "unbillable_reason")).containsExactly("null|NO_IMPRESSION");
    }
}
