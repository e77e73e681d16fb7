package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Children come before their parents here, so the stream guesses wrong. Every value is worked out by hand. */
@Order(11)
class SettlementIT extends OnSharedStack {
    private static final int HOUR = 3_600;

    private static String bid(String request, String seat, String campaign, String price, String currency) {
        return "'id':'%s','cur':'%s','seatbid':[{'seat':'%s','bid':[{'id':'1','impid':'1','price':%s,'cid':'%s','ext':{'advertiser_id':'adv-%5$s'}}]}]"
                .formatted(request, currency, seat, price, campaign);
    }

    private Feeds story() {
        Feeds feeds = new Feeds(stack, 5);
        Stream.of("yen", "rival", "twice", "micros")
                .forEach(id -> feeds.at(0, BID_REQUESTS, "'id':'s-" + id + "','imp':[{'id':'1'}]"));
        feeds.at(1, IMPRESSIONS, "'impression_id':'s-yen','request_id':'s-yen','win_price':5000")
                .at(26, BID_RESPONSES, bid("s-yen", "a", "s-yen", "6000", "JPY"))
                .at(0, BID_REQUESTS, "'id':'s-tv','imp':[{'id':'1','video':{}}],'test':1,'regs':{'coppa':1}")
                .at(0, BID_RESPONSES, bid("s-tv", "a", "s-tv", "30", "USD"))
                .at(
                        2 * HOUR,
                        IMPRESSIONS,
                        "'impression_id':'s-tv','request_id':'s-tv','win_price':20,'user_id':'child'")
                .at(3 * HOUR + 60, CLICKS, "'click_id':'s-tv','impression_id':'s-tv','cost':1,'user_id':'child'")
                .at(0, BID_RESPONSES, bid("s-rival", "loser", "s-loser", "1", "USD"))
                .at(
                        1,
                        IMPRESSIONS,
                        "'impression_id':'s-rival','request_id':'s-rival','imp_id':'1','campaign_id':'s-winner','win_price':2")
                .at(3, BID_RESPONSES, bid("s-rival", "winner", "s-winner", "3", "USD"))
                .at(0, BID_RESPONSES, bid("s-twice", "a", "s-twice", "4", "USD"))
                .at(2, IMPRESSIONS, "'impression_id':'s-twice-a','request_id':'s-twice','win_price':4")
                .at(1, IMPRESSIONS, "'impression_id':'s-twice-b','request_id':'s-twice','win_price':4")
                .at(0, BID_RESPONSES, bid("s-micros", "a", "s-micros", "9", "USD"))
                .at(1, IMPRESSIONS, "'impression_id':'s-micros','request_id':'s-micros','win_price':4500000")
                .at(
                        0,
                        BID_REQUESTS,
                        "'id':'s-bot','imp':[{'id':'1'}],'device':{'ua':'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)'}")
                .at(1, IMPRESSIONS, "'impression_id':'s-bot','request_id':'s-bot','campaign_id':'s-bot','win_price':1")
                .at(2, CLICKS, "'click_id':'s-bot','impression_id':'s-bot','cost':0.5")
                // Its own user is masked before the request brings the consent.
                .at(
                        0,
                        BID_REQUESTS,
                        "'id':'masked','imp':[{}],'user':{'id':'another','consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'}")
                .at(1, IMPRESSIONS, "'impression_id':'masked','request_id':'masked','gdpr':1,'user_id':'own'")
                // One auction as a request per imp, of which one is a screen.
                .at(0, BID_REQUESTS, "'id':'s-split','imp':[{'id':'top'}]")
                .at(0, BID_REQUESTS, "'id':'s-split','imp':[{'id':'screen','qty':{'multiplier':30.3}}]")
                .at(
                        1,
                        IMPRESSIONS,
                        "'impression_id':'s-split','request_id':'s-split','imp_id':'screen','campaign_id':'s-split','win_price':2.5")
                .at(
                        10,
                        CLICKS,
                        "'click_id':'s-shoes','user_id':'s-user','advertiser_id':'shoes','campaign_id':'s-shoes'")
                .at(20, CLICKS, "'click_id':'s-bank','user_id':'s-user','advertiser_id':'bank','campaign_id':'s-bank'")
                .at(30, CONVERSIONS, "'conversion_id':'s-1001','user_id':'s-user','advertiser_id':'shoes','amount':80")
                .at(30, CONVERSIONS, "'conversion_id':'s-1001','user_id':'s-user','advertiser_id':'bank','amount':7")
                .at(-19 * 24 * HOUR, CLICKS, "'click_id':'s-old','campaign_id':'s-old'")
                .at(0, CONVERSIONS, "'conversion_id':'s-late','click_id':'s-old'")
                .at(-24 * HOUR, CONVERSIONS, "'conversion_id':'s-early','click_id':'s-shoes'");
        IntStream.range(0, 10)
                .forEach(click -> feeds.at(
                        20 - click,
                        CLICKS,
                        "'click_id':'s-ten-" + click + "','impression_id':'s-twice-b','cost':0.25"));
        return feeds;
    }

    @Test
    void theBillIsRightWhateverCameLate() throws IOException {
        Stack.assumeTrino();
        Feeds feeds = story().land(CONVERSIONS).land(CLICKS).land(IMPRESSIONS).land(BID_REQUESTS, BID_RESPONSES);
        assertThat(stack.lines(
                        "SELECT campaign_id, spend_usd, warnings FROM db.impressions WHERE impression_id = 's-yen'"))
                .containsExactly("null|5|[win_currency:assumed]");

        stack.shell()
                .with(
                        "BIDLAKE_CONFIG",
                        Feeds.config(folder, "rates.csv", "date,currency,usd_rate\n2020-01-01,JPY,0.0066\n"))
                .bidlake("settle", "--from", feeds.day().minusDays(1), "--to", feeds.day())
                .ok();

        assertThat(
                        stack.lines(
                                "SELECT impression_id, advertiser_id, win_currency, spend_usd, unbillable_reason, is_coppa, user_id FROM db.impressions WHERE impression_id LIKE 's-%'"))
                .containsExactlyInAnyOrder(
                        "s-yen|adv-s-yen|JPY|0.033|null|null|null",
                        "s-tv|adv-s-tv|USD|0.02|TEST|true|null",
                        "s-rival|adv-s-winner|USD|0.002|null|null|null",
                        "s-twice-a|adv-s-twice|USD|0.004|REPEATED|null|null",
                        "s-twice-b|adv-s-twice|USD|0.004|null|null|null",
                        "s-micros|adv-s-micros|USD|4500|ABOVE_BID|null|null",
                        "s-bot|null|USD|0.001|BOT|null|null",
                        "s-split|null|USD|0.07575|null|null|null");
        assertThat(
                        stack.lines(
                                "SELECT campaign_id, unbillable_reason, count(*), max(click_id), count(user_id) FROM db.clicks WHERE click_id LIKE 's-%' AND cost > 0 GROUP BY 1, 2"))
                .containsExactlyInAnyOrder(
                        "s-tv|TEST|1|s-tv|0",
                        "s-bot|BOT|1|s-bot|0",
                        "s-twice|null|1|s-ten-9|0",
                        "s-twice|REPEATED|9|s-ten-8|0");
        assertThat(
                        stack.lines(
                                "SELECT conversion_id, attribution, campaign_id, revenue_usd FROM db.conversions WHERE conversion_id LIKE 's-%'"))
                .containsExactlyInAnyOrder(
                        "s-1001|LAST_CLICK|s-shoes|80",
                        "s-1001|LAST_CLICK|s-bank|7",
                        "s-late|ORGANIC|null|null",
                        "s-early|ORGANIC|null|null");
        assertThat(
                        stack.lines(
                                "SELECT campaign_id, impressions, clicks, spend_usd, unbillable_impressions, unbillable_clicks, billable_spend_usd FROM db.metrics_day WHERE campaign_id IN ('s-yen', 's-tv', 's-twice', 's-micros', 's-loser')"))
                .containsExactlyInAnyOrder(
                        "s-yen|1|0|0.033|0|0|0.033", "s-twice|2|10|2.508|1|9|0.254", "s-micros|1|0|4500|1|0|0");
        assertThat(new Api(stack)
                        .lines("/api/v1/metrics?campaign_id=s-twice&metrics=spend,billable_spend&granularity=DAY&from="
                                + feeds.day() + "T00:00:00Z"))
                .containsExactly(feeds.day() + "T00:00:00Z|DAY|2.508|0.254");
        assertThat(
                        stack.lines(
                                "SELECT json_extract_scalar(detail, '$.old.spend_usd'), json_extract_scalar(detail, '$.new.spend_usd') FROM db.audit_trail WHERE action = 'SETTLED' AND detail LIKE '%\"s-yen\"%'"))
                .containsExactly("5.000000000000|0.033000000000");
        assertThat(stack.lines("SELECT is_matched, user_id FROM db.impressions WHERE impression_id = 'masked'"))
                .containsExactly("true|null");
    }
}
