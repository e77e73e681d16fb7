package io.bidlake.job;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.registry.RegistryServer;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each story is run twice, read forwards by one task and shuffled among two, and must end the same. */
class FunnelTest {
    private static final int HOUR = 3_600;

    @AutoClose
    private static RegistryServer registry;

    private static Path rates;

    private final List<RawMessage> story = new ArrayList<>();

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        registry = new RegistryServer(folder, 0);
        rates = Files.writeString(
                folder.resolve("rates.csv"), "date,currency,usd_rate\n2026-01-01,EUR,1.1\n2026-01-11,EUR,2\n");
    }

    private void at(int second, RawTopic topic, String json) {
        story.add(new RawMessage(
                topic, topic.topic(), 0, story.size(), Story.NOW + second * 1_000L, false, Story.json(json)));
    }

    private void ends(Consumer<Run> check) throws Exception {
        String[] options = {"--registry-url=" + registry.url(), "--rates=" + rates};
        check.accept(new Run(story, 1, new Configuration(), options));
        Collections.shuffle(story, new Random(1));
        check.accept(new Run(story, 2, new Configuration(), options));
    }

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
    void aRequestsRestrictionsHoldForAllThatIsJoinedToIt() throws Exception {
        at(0, BID_REQUESTS, "{'id':'r','imp':[{}],'test':1,'regs':{'gdpr':1},'user':{'id':'u'}}");
        at(1, IMPRESSIONS, "{'impression_id':'i','request_id':'r','gdpr':0,'consent':'CPXx','test':0}");
        at(2, CLICKS, "{'click_id':'c','impression_id':'i'}");
        at(2, CLICKS, "{'click_id':'d','impression_id':'lost','request_id':'r'}");
        at(3, CONVERSIONS, "{'conversion_id':'v','click_id':'c'}");

        ends(run -> {
            assertThat(Stream.of(Dataset.IMPRESSIONS, Dataset.CLICKS, Dataset.CONVERSIONS)
                            .flatMap(table ->
                                    run.lines(table, "is_gdpr", "has_gdpr_consent", "is_test", "user_id").stream()))
                    .hasSize(4)
                    .containsOnly("true|false|true|null");
            assertThat(run.lines(Dataset.METRIC_DELTAS, "impressions"))
                    .as("tests are not billed")
                    .isEmpty();
        });
    }

    @Test
    void aConversionGoesToItsClickElseTheUsersLastElseNone() throws Exception {
        at(0, CLICKS, "{'click_id':'first','user_id':'u','campaign_id':'one'}");
        at(60, CLICKS, "{'click_id':'second','user_id':'u','campaign_id':'two'}");
        at(0, CLICKS, "{'click_id':'private','user_id':'p','campaign_id':'one','lmt':1}");
        at(100, CONVERSIONS, "{'conversion_id':'named','click_id':'first','user_id':'u','amount':10,'currency':'EUR'}");
        at(100, CONVERSIONS, "{'conversion_id':'last','user_id':'u'}");
        at(100, CONVERSIONS, "{'conversion_id':'misnamed','click_id':'nope','user_id':'u'}");
        at(100, CONVERSIONS, "{'conversion_id':'reported-late','user_id':'u','ts':" + (Story.NOW + 30_000) + "}");
        at(100, CONVERSIONS, "{'conversion_id':'untracked','user_id':'p'}");
        at(200, CONVERSIONS, "{'conversion_id':'overtook','user_id':'w'}");
        at(205, CLICKS, "{'click_id':'slow','user_id':'w','campaign_id':'three','ts':" + (Story.NOW + 199_000) + "}");
        at(24 * HOUR + 61, CONVERSIONS, "{'conversion_id':'next-day','user_id':'u','amount':10,'currency':'EUR'}");
        // More clicks than are kept for a user, all after the conversions.
        IntStream.range(0, 30)
                .forEach(count -> at(300 + count, CLICKS, "{'click_id':'many-" + count + "','user_id':'w'}"));

        ends(run -> assertThat(run.lines(
                        Dataset.CONVERSIONS, "conversion_id", "attribution", "click_id", "campaign_id", "revenue_usd"))
                .containsExactly(
                        "last|LAST_CLICK|second|two|null",
                        "misnamed|LAST_CLICK|second|two|null",
                        "named|NAMED_CLICK|first|one|11",
                        "next-day|ORGANIC|null|null|20",
                        "overtook|LAST_CLICK|slow|three|null",
                        "reported-late|LAST_CLICK|first|one|null",
                        "untracked|ORGANIC|null|null|null"));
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
        at(0, CLICKS, "{'click_id':'c','gdpr':1,'consent':'CPXx'}");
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
                    "{'id':'r','seatbid':[{'seat':'s','bid':[{'id':'" + bid + "','impid':'1','price':1,'cid':'" + bid
                            + "'}]}]}");
            at(
                    1,
                    IMPRESSIONS,
                    "{'impression_id':'" + bid + "','request_id':'r','imp_id':'1','bidder_id':'s','bid_id':'" + bid
                            + "'}");
        }

        ends(run -> assertThat(run.lines(Dataset.IMPRESSIONS, "impression_id", "campaign_id"))
                .containsExactlyInAnyOrderElementsOf(IntStream.range(0, 1_000)
                        .mapToObj(bid -> bid + "|" + bid)
                        .toList()));
    }
}
