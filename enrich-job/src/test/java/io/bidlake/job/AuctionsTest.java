package io.bidlake.job;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AuctionsTest extends Stories {
    @Test
    void anImpressionTakesItsOwnBidAndAClickItsImpressionsInAnyOrder() throws Exception {
        at(0, CLICKS, "{'click_id':'c','impression_id':'i2','cost':0.25}");
        at(
                1,
                IMPRESSIONS,
                "{'impression_id':'i2','request_id':'r','imp_id':'b','bidder_id':'y','bid_id':'1','win_price':2}");
        at(
                3,
                BID_RESPONSES,
                "{'id':'r','cur':'EUR','seatbid':[{'seat':'y','bid':[{'id':'1','impid':'a','price':9,'cid':'y-a'},{'id':'1','impid':'b','price':3,'cid':'y-b'}]}]}");
        at(
                3,
                BID_RESPONSES,
                "{'id':'r','seatbid':[{'seat':'x','bid':[{'id':'1','impid':'b','price':5,'cid':'x-b','adomain':['x.example']}]}]}");
        at(
                6,
                BID_REQUESTS,
                "{'id':'r','imp':[{'id':'a'},{'id':'b'}],'site':{'publisher':{'id':'p'}},'user':{'id':'u'},'device':{'geo':{'country':'FRA'}}}");
        at(
                9,
                IMPRESSIONS,
                "{'impression_id':'i1','request_id':'r','bidder_id':'x','win_price':2.50,'multiplier':30.3,'country':'DEU'}");
        at(9, IMPRESSIONS, "{'impression_id':'i3','request_id':'r','imp_id':'b','win_price':1,'win_currency':'JPY'}");
        at(9, CLICKS, "{'click_id':'d','request_id':'r','imp_id':'a'}");

        ends(run -> {
            assertThat(run.lines(
                            Dataset.IMPRESSIONS,
                            "impression_id",
                            "campaign_id",
                            "advertiser_id",
                            "bid_price",
                            "publisher_id",
                            "device_geo_country",
                            "win_currency",
                            "usd_rate",
                            "spend_usd",
                            "is_matched",
                            "warnings"))
                    .containsExactly(
                            "i1|x-b|x.example|5|p|DEU|USD|1|0.07575|true|[]",
                            "i2|y-b|null|3|p|FRA|EUR|1.1|0.0022|true|[]",
                            "i3|null|null|null|p|FRA|JPY|null|null|true|[bid_id:ambiguous, win_currency:no_rate]");
            assertThat(run.lines(
                            Dataset.CLICKS,
                            "click_id",
                            "request_id",
                            "campaign_id",
                            "user_id",
                            "impression_timestamp",
                            "spend_usd",
                            "is_matched"))
                    .containsExactly("c|r|y-b|u|" + (Story.NOW + 1_000) + "|0.25|true", "d|r|y-a|u|null|null|true");
            assertThat(run.lines(Dataset.METRIC_DELTAS, "campaign_id", "unpriced"))
                    .contains("null|1")
                    .filteredOn(line -> line.endsWith("|1"))
                    .hasSize(1);
        });
    }

    @Test
    void aParentCountsOnlyWithinTheWaitAndTheHorizon() throws Exception {
        Map.of("just-in-time", 6, "too-slow", 8, "just-remembered", -HOUR, "forgotten", -HOUR - 2)
                .forEach((id, second) -> {
                    at(second, BID_REQUESTS, "{'id':'" + id + "','imp':[{}]}");
                    at(
                            0,
                            IMPRESSIONS,
                            "{'impression_id':'" + id + "','request_id':'" + id
                                    + "','campaign_id':'own','win_price':1}");
                });
        at(0, IMPRESSIONS, "{'impression_id':'no-bid','request_id':'just-in-time','bid_id':'9'}");

        ends(run -> assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id", "is_matched", "spend_usd"))
                .containsExactly(
                        "forgotten|false|0.001",
                        "just-in-time|true|0.001",
                        "just-remembered|true|0.001",
                        "no-bid|false|null",
                        "too-slow|false|0.001"));
    }

    @Test
    void aChildIsJoinedToALaterParentThatIsItselfStillWaiting() throws Exception {
        at(0, CLICKS, "{'click_id':'c','impression_id':'i'}");
        at(4, IMPRESSIONS, "{'impression_id':'i','request_id':'never','campaign_id':'one'}");
        at(0, CONVERSIONS, "{'conversion_id':'by-user','user_id':'u'}");
        at(0, CONVERSIONS, "{'conversion_id':'named','click_id':'d'}");
        at(
                5,
                CLICKS,
                "{'click_id':'d','impression_id':'never','user_id':'u','campaign_id':'two','ts':" + Story.NOW + "}");

        ends(run -> {
            assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id")).containsExactly("i");
            assertThat(run.lines(Dataset.CLICKS, "click_id", "campaign_id", "is_matched"))
                    .containsExactly("c|one|true", "d|two|false");
            assertThat(run.lines(Dataset.CONVERSIONS, "attribution", "campaign_id"))
                    .containsExactly("LAST_CLICK|two", "NAMED_CLICK|two");
        });
    }

    @Test
    void aPriceIsNeverTakenForDollarsOrGivenToABidWithoutASeat() throws Exception {
        at(0, BID_REQUESTS, "{'id':'r','imp':[{'id':'1'}]}");
        at(0, BID_RESPONSES, "{'id':'r','cur':'JPY','seatbid':[{'bid':[{'impid':'1','price':400,'cid':'seatless'}]}]}");
        at(
                3,
                BID_RESPONSES,
                "{'id':'r','cur':'JPY','seatbid':[{'seat':'a','bid':[{'impid':'1','price':400,'cid':'of-a'}]}]}");
        at(1, IMPRESSIONS, "{'impression_id':'named','request_id':'r','imp_id':'1','bidder_id':'a','win_price':300}");
        at(4, IMPRESSIONS, "{'impression_id':'vague','request_id':'r','campaign_id':'own','win_price':300}");
        at(0, CLICKS, "{'click_id':'c','gdpr':1,'consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'}");
        at(1, CONVERSIONS, "{'conversion_id':'v','click_id':'c','gdpr':1}");

        ends(run -> {
            assertThat(run.lines(Dataset.IMPRESSIONS, "campaign_id", "win_currency", "spend_usd"))
                    .containsExactly("of-a|JPY|null", "own|JPY|null");
            assertThat(run.lines(Dataset.CONVERSIONS, "has_gdpr_consent")).containsExactly("false");
        });
    }

    @Test
    void everyImpressionOfAHugeAuctionFindsItsBid() throws Exception {
        at(0, BID_REQUESTS, "{'id':'r','imp':[{'id':'1'}]}");
        for (int bid = 0; bid < 1_000; bid++) {
            at(
                    0,
                    BID_RESPONSES,
                    "{'id':'r','seatbid':[{'seat':'s','bid':[{'id':'" + bid + "','impid':'1','price':1,'cid':'c" + bid
                            + "'}]}]}");
            at(
                    1,
                    IMPRESSIONS,
                    "{'impression_id':'" + bid + "','request_id':'r','imp_id':'1','bidder_id':'s','bid_id':'" + bid
                            + "'}");
        }

        ends(run -> assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id", "campaign_id"))
                .containsExactlyInAnyOrderElementsOf(IntStream.range(0, 1_000)
                        .mapToObj(bid -> bid + "|c" + bid)
                        .toList()));
    }

    @Test
    void anImpressionWaitsForTheBidThatAgreesWithIt() throws Exception {
        at(0, BID_REQUESTS, "{'id':'r','imp':[{'id':'1'}]}");
        bid(0, "r", "USD", "loser", "'impid':'1','price':1,'cid':'lost','adomain':['l.example']");
        at(
                1,
                IMPRESSIONS,
                "{'impression_id':'won','request_id':'r','imp_id':'1','campaign_id':'won','advertiser_id':'acme','win_price':2}");
        bid(3, "r", "EUR", "winner", "'impid':'1','price':3,'cid':'won','adomain':['w.example']");
        at(
                1,
                IMPRESSIONS,
                "{'impression_id':'other-domain','request_id':'r','bidder_id':'winner','advertiser_id':'z.example','win_price':2}");
        at(1, IMPRESSIONS, "{'impression_id':'unlogged','request_id':'r','campaign_id':'third','win_price':2}");

        ends(run -> assertThat(run.lines(
                        Dataset.IMPRESSIONS,
                        "impression_id",
                        "bidder_id",
                        "ad_domain",
                        "win_currency",
                        "spend_usd",
                        "is_matched",
                        "warnings"))
                .containsExactly(
                        "other-domain|winner|null|EUR|0.0022|false|[bid_id:conflict, win_currency:assumed]",
                        "unlogged|null|null|XXX|null|true|[bid_id:conflict, win_currency:assumed, win_currency:no_rate]",
                        "won|winner|w.example|EUR|0.0022|true|[]"));
    }

    @Test
    void severalBidsGiveWhatTheyShareAndCopiesOfOneCountOnce() throws Exception {
        at(0, BID_REQUESTS, "{'id':'r','imp':[{'id':'1'}]}");
        bid(0, "r", "EUR", "s", "'id':'a','price':3,'cid':'c','crid':'x','dealid':'d','mtype':2");
        bid(0, "r", "EUR", "s", "'id':'b','price':4,'cid':'c','crid':'y','dealid':'d','mtype':2");
        at(
                0,
                BID_RESPONSES,
                "{'id':'r','seatbid':[{'seat':'t','bid':[{'price':5,'cid':'e','exp':9},{'price':5,'cid':'e'}]}]}");
        at(1, IMPRESSIONS, "{'impression_id':'i','request_id':'r','bidder_id':'s'}");
        at(1, IMPRESSIONS, "{'impression_id':'j','request_id':'r','bidder_id':'t'}");

        ends(run -> assertThat(run.lines(
                        Dataset.IMPRESSIONS,
                        "campaign_id",
                        "creative_id",
                        "bid_price",
                        "deal_id",
                        "media_type",
                        "is_matched",
                        "warnings"))
                .containsExactly("c|null|null|d|video|false|[bid_id:ambiguous]", "e|null|5|null|null|true|[]"));
    }

    @Test
    void aLongerHorizonJoinsConnectedTvAndItsLateClick() throws Exception {
        option("--horizon=3h");
        at(
                0,
                BID_REQUESTS,
                "{'id':'r','imp':[{'video':{}}],'test':1,'regs':{'coppa':1},'app':{'bundle':'tv.example'}}");
        bid(0, "r", "USD", "s", "'price':30,'cid':'c'");
        at(2 * HOUR, IMPRESSIONS, "{'impression_id':'i','request_id':'r'}");
        at(2 * HOUR + 61 * 60, CLICKS, "{'click_id':'k','impression_id':'i'}");

        ends(run -> assertThat(run.lines(
                        Dataset.CLICKS,
                        "campaign_id",
                        "app_bundle",
                        "media_type",
                        "is_test",
                        "is_coppa",
                        "own_columns"))
                .containsExactly("c|tv.example|video|true|true|[click_id]"));
    }
}
