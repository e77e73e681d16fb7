package io.bidlake.job;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import java.util.List;
import org.junit.jupiter.api.Test;

class DuplicatesTest extends Stories {
    @Test
    void anIdIsADuplicateOnlyWithinTheHorizonAndItsOwnTopic() throws Exception {
        at(0, BID_REQUESTS, "{'id':'a','imp':[{}]}");
        at(HOUR, BID_REQUESTS, "{'id':'a','imp':[{}]}");
        at(0, IMPRESSIONS, "{'impression_id':'a','request_id':'a'}");
        at(5, IMPRESSIONS, "{'impression_id':'a','request_id':'other'}");
        at(0, CLICKS, "{'click_id':'a'}");
        at(HOUR + 1, CLICKS, "{'click_id':'a'}");
        List.of("x", "y", "x")
                .forEach(seat -> at(
                        0,
                        BID_RESPONSES,
                        "{'id':'a','bidid':'1','seatbid':[{'seat':'" + seat + "','bid':[{'price':1}]}]}"));

        ends(run -> {
            assertThat(run.lines(Dataset.REJECTED_EVENTS, "source_topic", "reason", "event_id"))
                    .containsExactly(
                            "bid-requests|DUPLICATE|a", "bid-responses|DUPLICATE|a", "impressions|DUPLICATE|a");
            assertThat(run.lines(Dataset.CLICKS, "click_id")).hasSize(2);
            assertThat(run.lines(Dataset.BID_RESPONSES, "bidder_id")).containsExactly("x", "y");
        });
    }

    @Test
    void twoAdvertisersMayBothHaveAnOrder1001() throws Exception {
        List.of("shoes", "bank", "shoes")
                .forEach(advertiser ->
                        at(0, CONVERSIONS, "{'conversion_id':'1001','advertiser_id':'" + advertiser + "'}"));

        ends(run -> {
            assertThat(run.lines(Dataset.CONVERSIONS, "advertiser_id")).containsExactly("bank", "shoes");
            assertThat(run.lines(Dataset.REJECTED_EVENTS, "reason", "event_id")).containsExactly("DUPLICATE|1001");
        });
    }

    @Test
    void anIdIsAnothersIfBothNameAPartyAndTheyDiffer() throws Exception {
        List.of(
                        "'advertiser_id':'a','publisher_id':'p'",
                        "'advertiser_id':'b','publisher_id':'q'",
                        "'advertiser_id':'b','publisher_id':'q'")
                .forEach(parties -> at(0, IMPRESSIONS, "{'impression_id':'1001','win_price':2000," + parties + "}"));
        List.of("x", "y")
                .forEach(exchange -> at(0, BID_REQUESTS, "{'id':'1','imp':[{}],'exchange':'" + exchange + "'}"));
        List.of("", ",'exchange':'x'").forEach(exchange -> at(0, CLICKS, "{'click_id':'c'" + exchange + "}"));

        ends(run -> {
            assertThat(run.lines(Dataset.IMPRESSIONS, "advertiser_id", "spend_usd"))
                    .containsExactly("a|2", "b|2");
            assertThat(run.lines(Dataset.BID_REQUESTS, "exchange")).containsExactly("x", "y");
            assertThat(run.lines(Dataset.REJECTED_EVENTS, "event_id", "advertiser_id", "spend_usd"))
                    .containsExactly("1001|b|2", "c|null|null");
        });
    }

    @Test
    void aRejectSaysWhatItWouldHaveCost() throws Exception {
        String old = "'ts':'2025-01-01T00:00:00Z','exchange':'x','advertiser_id':'a'";
        at(0, IMPRESSIONS, "{'win_price':2000,'win_currency':'EUR','multiplier':3}");
        at(0, IMPRESSIONS, "{'impression_id':'negative','win_price':-1," + old + "}");
        at(0, IMPRESSIONS, "{'impression_id':'test','win_price':1,'test':1," + old + "}");
        at(0, IMPRESSIONS, "{'impression_id':'plain','win_price':7000," + old + "}");
        at(0, CLICKS, "{'click_id':'yen','cost':1,'cost_currency':'JPY'," + old + "}");
        at(0, CONVERSIONS, "{'conversion_id':'paid','amount':90,'cost_usd':5," + old + "}");

        ends(run -> assertThat(run.lines(
                        Dataset.REJECTED_EVENTS,
                        "event_id",
                        "reason",
                        "event_timestamp",
                        "exchange",
                        "advertiser_id",
                        "spend_usd",
                        "currency"))
                .containsExactly(
                        "negative|INVALID_VALUE|1735689600000|x|a|null|USD",
                        "null|MISSING_FIELD|" + Story.NOW + "|null|null|6.6|EUR",
                        "paid|TOO_LATE|1735689600000|x|a|5|USD",
                        "plain|TOO_LATE|1735689600000|x|a|7|USD",
                        "test|TOO_LATE|1735689600000|x|a|null|null",
                        "yen|TOO_LATE|1735689600000|x|a|null|JPY"));
    }

    @Test
    void anAuctionMayComeAsARequestPerImp() throws Exception {
        List.of("'head','banner'", "'foot','video'", "'head','banner'")
                .forEach(imp -> at(
                        0, BID_REQUESTS, "{'id':'r','imp':[{'id':" + imp + ":{}}],'site':{'domain':'daily.example'}}"));
        bid(0, "r", "USD", "s", "'impid':'foot','price':1");
        at(1, IMPRESSIONS, "{'impression_id':'by-bid','request_id':'r','bidder_id':'s'}");
        at(1, IMPRESSIONS, "{'impression_id':'by-imp','request_id':'r','imp_id':'head'}");

        ends(run -> {
            assertThat(run.lines(Dataset.BID_REQUESTS, "imp_id")).containsExactly("foot", "head");
            assertThat(run.lines(Dataset.REJECTED_EVENTS, "reason")).containsExactly("DUPLICATE");
            assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id", "media_type", "site_domain", "warnings"))
                    .containsExactly("by-bid|video|daily.example|[]", "by-imp|banner|daily.example|[]");
        });
    }

    @Test
    void pagesThatAllUseOneRequestIdAreKeptApart() throws Exception {
        String request =
                "{'id':'static','imp':[{'id':'1'}],'source':{'tid':'%s'},'site':{'domain':'%s','publisher':{'id':'p'}},'regs':{'coppa':%d}}";
        at(0, BID_REQUESTS, request.formatted("t1", "news.example", 0));
        at(12, BID_REQUESTS, request.formatted("t2", "kids.example", 1));
        at(13, IMPRESSIONS, "{'impression_id':'news','request_id':'static','site_domain':'news.example'}");
        at(13, IMPRESSIONS, "{'impression_id':'vague','request_id':'static'}");
        at(13, IMPRESSIONS, "{'impression_id':'wrong','request_id':'static','publisher_id':'q'}");

        ends(run -> {
            assertThat(run.lines(Dataset.BID_REQUESTS, "transaction_id")).containsExactly("t1", "t2");
            assertThat(run.lines(
                            Dataset.IMPRESSIONS,
                            "impression_id",
                            "publisher_id",
                            "site_domain",
                            "is_coppa",
                            "is_matched",
                            "warnings"))
                    .containsExactly(
                            "news|p|news.example|false|true|[]",
                            "vague|p|null|true|true|[request_id:ambiguous]",
                            "wrong|q|null|true|false|[]");
        });
    }

    @Test
    void anIdThatIsUsedBeyondAnyListStillTellsDuplicatesAndRestricts() throws Exception {
        String request =
                "{'id':'r','imp':[{}],'source':{'tid':'%d'},'site':{'publisher':{'id':'p'}},'user':{'id':'u%d'},'device':{'lmt':%d}}";
        for (int number = 0; number < 2_000; number++) {
            at(0, BID_REQUESTS, request.formatted(number % 1_500, number % 1_500, number == 1_400 ? 1 : 0));
        }
        at(1, IMPRESSIONS, "{'impression_id':'i','request_id':'r'}");

        ends(run -> {
            assertThat(run.lines(Dataset.BID_REQUESTS, "transaction_id"))
                    .hasSize(1_500)
                    .doesNotHaveDuplicates();
            assertThat(run.lines(Dataset.IMPRESSIONS, "publisher_id", "user_id", "is_lmt", "warnings"))
                    .containsExactly("p|null|true|[request_id:ambiguous]");
        });
    }
}
