package io.bidlake.rules;

import static io.bidlake.rules.Lake.HOUR;
import static io.bidlake.schemas.Dataset.BID_REQUESTS;
import static io.bidlake.schemas.Dataset.BID_RESPONSES;
import static io.bidlake.schemas.Dataset.CLICKS;
import static io.bidlake.schemas.Dataset.CONVERSIONS;
import static io.bidlake.schemas.Dataset.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.rows.Column;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.terms.PartyTerms;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every value is worked out by hand. A euro is 1.1 dollars, and 1.2 from twelve hours after the start. */
class ReviewTest {
    private static final String BID = "request_id=r response_id=1 bid_price=3000 bid_currency=EUR ";

    private final Lake lake = new Lake();

    @Test
    void anImpressionTakesItsBidsCurrencyItsImpsMultiplierAndTheRateOfItsOwnDay() {
        lake.at(0, BID_REQUESTS, "request_id=r imp_id=a imp_multiplier=3 publisher_id=p")
                .at(0, BID_RESPONSES, BID + "campaign_id=c")
                .at(47 * HOUR, IMPRESSIONS, "impression_id=i request_id=r win_price=2000")
                .at(49 * HOUR, IMPRESSIONS, "impression_id=too-far request_id=r win_price=2000")
                .settle();

        assertThat(lake.lines(IMPRESSIONS, "campaign_id", "publisher_id", "spend_usd", "is_matched", "warnings"))
                .containsExactly("c|p|7.2|true|[]", "null|null|2|false|[win_currency:assumed]");
    }

    @Test
    void aNearParentRulesOutAnEarlierUseOfItsId() {
        lake.at(0, BID_RESPONSES, BID + "campaign_id=yesterday")
                .at(24 * HOUR, IMPRESSIONS, "impression_id=i request_id=r")
                .settle();
        assertThat(lake.lines(IMPRESSIONS, "campaign_id")).containsExactly("yesterday");

        lake.at(24 * HOUR, BID_RESPONSES, BID.replace("response_id=1", "response_id=2") + "campaign_id=today")
                .settle();
        assertThat(lake.lines(IMPRESSIONS, "campaign_id")).containsExactly("today");
    }

    @Test
    void aCrowdIsCountedAroundEachChild() {
        IntStream.range(0, 1_001).forEach(bid -> lake.at(0, BID_RESPONSES, BID + "campaign_id=crowd"));
        lake.at(5 * HOUR, BID_RESPONSES, BID + "campaign_id=alone")
                .at(1, IMPRESSIONS, "impression_id=crowded request_id=r")
                .at(5 * HOUR, IMPRESSIONS, "impression_id=later request_id=r")
                .settle();

        assertThat(lake.lines(IMPRESSIONS, "campaign_id")).containsExactly("null", "alone");
    }

    @Test
    void aConversionKeepsItsClickWhenItsUserBecomesACrowd() {
        lake.at(1, CLICKS, "click_id=c user_id=k1:u campaign_id=c")
                .at(2, CONVERSIONS, "conversion_id=o user_id=k1:u")
                .settle();
        IntStream.range(0, 1_000).forEach(click -> lake.at(0, CLICKS, "user_id=k1:u click_id=" + click));
        lake.settle();

        assertThat(lake.lines(CONVERSIONS, "attribution", "campaign_id")).containsExactly("LAST_CLICK|c");
    }

    @Test
    void ofAnIdThatCameTwiceTheFirstToArriveIsBilledAndOfOneBidTheFirstToHappen() {
        lake.at(0, BID_RESPONSES, BID)
                .at(30 * HOUR, IMPRESSIONS, "impression_id=twice")
                .at(0, IMPRESSIONS, "impression_id=twice")
                .at(9, IMPRESSIONS, "impression_id=second request_id=r")
                .at(8, IMPRESSIONS, "impression_id=first request_id=r")
                .at(7, IMPRESSIONS, "impression_id=bot request_id=r is_bot=true")
                .settle();

        assertThat(lake.lines(IMPRESSIONS, "unbillable_reason"))
                .containsExactly("null", "REPEATED", "REPEATED", "null", "BOT");
    }

    @Test
    void whatRowsTookFromParentsThatAreGoneTheyKeep() {
        lake.at(0, BID_REQUESTS, "request_id=r imp_id=a imp_multiplier=3 publisher_id=p user_id=k1:u")
                .at(0, BID_RESPONSES, BID + "campaign_id=c")
                .at(1, IMPRESSIONS, "impression_id=gone request_id=r win_price=1000")
                .at(2, CLICKS, "click_id=gone impression_id=gone")
                .at(3, CONVERSIONS, "conversion_id=o user_id=k1:u")
                .at(4, CLICKS, "click_id=of-the-bid request_id=r")
                .at(5, IMPRESSIONS, "impression_id=stays request_id=r imp_id=a win_price=1000")
                .settle();
        lake.remove(row -> row.eventTime() <= Lake.START + 2_000).settle();

        assertThat(lake.lines(IMPRESSIONS, "campaign_id", "publisher_id", "spend_usd", "is_matched"))
                .containsExactly("c|p|3.3|true");
        assertThat(lake.lines(CLICKS, "campaign_id", "publisher_id")).containsExactly("c|p");
        assertThat(lake.lines(CONVERSIONS, "attribution", "click_id", "campaign_id"))
                .containsExactly("LAST_CLICK|gone|c");
    }

    @Test
    void aLateRestrictionReachesAllChildrenAndIsNeverLifted() {
        lake.at(1, IMPRESSIONS, "impression_id=i request_id=r user_id=k1:u")
                .at(2, CLICKS, "click_id=c impression_id=i")
                .at(3, CONVERSIONS, "conversion_id=o user_id=k1:u")
                .settle();
        assertThat(lake.lines(CONVERSIONS, "attribution")).containsExactly("LAST_CLICK");

        lake.at(0, BID_REQUESTS, "request_id=r imp_id=a is_coppa=true").settle();
        lake.remove(row -> row.dataset() == BID_REQUESTS)
                .at(0, BID_REQUESTS, "request_id=r imp_id=a is_coppa=false user_id=k1:u")
                .settle();

        assertThat(lake.lines(IMPRESSIONS, "is_coppa", "user_id")).containsExactly("true|null");
        assertThat(lake.lines(CLICKS, "is_coppa", "user_id")).containsExactly("true|null");
        assertThat(lake.lines(CONVERSIONS, "attribution")).containsExactly("ORGANIC");
    }

    @Test
    void noRowLosesItsRate() {
        lake.at(0, CLICKS, "click_id=c cost=10 cost_currency=EUR").settle();
        lake.rules = new RuleBook(BillingPolicy.DEFAULT, null, null, PartyTerms.NONE);
        assertThat(lake.settle()).isZero();
        assertThat(lake.lines(CLICKS, "spend_usd")).containsExactly("11");
    }

    @Test
    void aRowFromBeforeOwnColumnsCountsWhatItHasAsItsOwn() {
        lake.at(0, BID_RESPONSES, BID + "campaign_id=c creative_id=filled")
                .add(List.of(Lake.event(9, 1, IMPRESSIONS, "impression_id=i request_id=r campaign_id=c win_price=1000")
                        .set(Column.OWN_COLUMNS, null)))
                .settle();

        assertThat(lake.lines(IMPRESSIONS, "creative_id", "win_currency", "own_columns"))
                .containsExactly("filled|USD|[campaign_id, multiplier, request_id, win_currency]");
    }
}
