package io.bidlake.rules;

import static io.bidlake.rules.Lake.HOUR;
import static io.bidlake.schemas.Dataset.BID_RESPONSES;
import static io.bidlake.schemas.Dataset.CLICKS;
import static io.bidlake.schemas.Dataset.CONVERSIONS;
import static io.bidlake.schemas.Dataset.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BilledOnceTest {
    private final Lake lake = new Lake();

    @ParameterizedTest
    @CsvSource({
        "advertiser_id=a, advertiser_id=a, REPEATED",
        "advertiser_id=a, publisher_id=p, REPEATED",
        "advertiser_id=a exchange=x, advertiser_id=a, REPEATED",
        "advertiser_id=a, advertiser_id=b, null",
        "advertiser_id=a publisher_id=p, advertiser_id=a publisher_id=q, null",
        "exchange=x, exchange=y, null"
    })
    void anIdIsBilledOnceAtAnyDistanceUnlessItsPartiesDiffer(String first, String second, String reason) {
        for (Dataset table : List.of(IMPRESSIONS, CLICKS, CONVERSIONS)) {
            String id = Billed.of(table).id() + "=1001 ";
            lake.at(0, table, id + first)
                    .at(300 * 24 * HOUR, table, id + second)
                    .settle();

            assertThat(lake.lines(table, "unbillable_reason")).containsExactly("null", reason);
        }
    }

    @Test
    void aRepeatThatNamesNobodyDoesNotTakeAnothersEventOffTheBill() {
        lake.at(0, IMPRESSIONS, "impression_id=1 advertiser_id=a")
                .at(1, IMPRESSIONS, "impression_id=1")
                .at(2, IMPRESSIONS, "impression_id=1 advertiser_id=b")
                .at(3, CLICKS, "click_id=x impression_id=1 advertiser_id=a")
                .at(4, CLICKS, "click_id=nobodys impression_id=1")
                .at(5, CLICKS, "click_id=y impression_id=1 advertiser_id=b")
                .settle();

        assertThat(lake.lines(IMPRESSIONS, "unbillable_reason")).containsExactly("null", "REPEATED", "null");
        assertThat(lake.lines(CLICKS, "unbillable_reason")).containsExactly("null", "REPEATED", "null");
    }

    @Test
    void aRepeatStaysOneWhenRetentionTakesTheFirst() {
        lake.at(0, IMPRESSIONS, "impression_id=i")
                .at(120 * HOUR, IMPRESSIONS, "impression_id=i")
                .settle();
        lake.hasLostFacts = true;
        lake.remove(row -> row.eventTime() == Lake.START)
                .at(240 * HOUR, IMPRESSIONS, "impression_id=i")
                .settle();

        assertThat(lake.lines(IMPRESSIONS, "unbillable_reason")).containsExactly("REPEATED", "REPEATED");
    }

    @Test
    void anImpressionTakesOnlyTheBidOfItsOwnExchange() {
        lake.at(0, BID_RESPONSES, "request_id=1 response_id=1 exchange=x campaign_id=c")
                .at(0, BID_RESPONSES, "request_id=1 response_id=1 exchange=y campaign_id=d")
                .at(0, BID_RESPONSES, "request_id=2 response_id=1 exchange=y campaign_id=e")
                .at(1, IMPRESSIONS, "impression_id=1 request_id=1 exchange=x")
                .at(1, IMPRESSIONS, "impression_id=1 request_id=1 exchange=y")
                .at(1, IMPRESSIONS, "impression_id=2 request_id=2")
                .settle();

        assertThat(lake.lines(IMPRESSIONS, "exchange", "campaign_id", "unbillable_reason"))
                .containsExactly("x|c|null", "y|d|null", "y|e|null");
    }

    @Test
    void aCopyThatSeemsToHaveArrivedFirstDoesNotEscapeAVoid() {
        lake.hasLostFacts = true;
        lake.standings = row -> RowKey.of(row).offset() == 9 ? Standing.VOIDED : Standing.NONE;
        lake.add(List.of(Lake.event(9, 0, IMPRESSIONS, "impression_id=i"))).settle();
        lake.at(0, IMPRESSIONS, "impression_id=i").settle();
        assertThat(lake.lines(IMPRESSIONS, "unbillable_reason")).containsExactly("REPEATED", "VOIDED");

        lake.standings = row -> RowKey.of(row).offset() == 9 ? Standing.DECIDED : Standing.NONE;
        lake.settle();
        assertThat(lake.lines(IMPRESSIONS, "unbillable_reason")).containsExactly("REPEATED", "null");
    }

    @Test
    void anOrderIsBilledOnceItsClickShowsThatItIsAnothers() {
        lake.hasLostFacts = true;
        lake.at(0, CONVERSIONS, "conversion_id=1001 advertiser_id=a")
                .at(9, CONVERSIONS, "conversion_id=1001 user_id=k1:u")
                .settle();
        lake.at(5, CLICKS, "click_id=c user_id=k1:u advertiser_id=b").settle();

        assertThat(lake.lines(CONVERSIONS, "advertiser_id", "unbillable_reason"))
                .containsExactly("a|null", "b|null");
    }

    @Test
    void aSecondClickIsARepeatThoughOnlyItNamesTheExchange() {
        lake.at(0, CLICKS, "click_id=a impression_id=i")
                .at(1, CLICKS, "click_id=b impression_id=i exchange=x")
                .settle();

        assertThat(lake.lines(CLICKS, "unbillable_reason")).containsExactly("null", "REPEATED");
    }

    @Test
    void aHeldEventIsInNoMetric() {
        lake.standings = row -> Standing.HELD;
        lake.at(0, IMPRESSIONS, "impression_id=i win_price=5000 is_bot=true").settle();

        assertThat(lake.lines(IMPRESSIONS, "spend_usd", "unbillable_reason")).containsExactly("5|HELD");
        assertThat(Pricing.measures(lake.changes.get(0).after()).isZero()).isTrue();
    }
}
