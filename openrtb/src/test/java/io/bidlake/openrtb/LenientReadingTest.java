package io.bidlake.openrtb;

import static io.bidlake.openrtb.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What exchanges send, and what each column and the warnings must then be. */
class LenientReadingTest {
    private final Fixture job = new Fixture();

    /** The expectation lists columns, as in {@code tmax=933; currency=null}. */
    private void check(RawTopic topic, String message, String expected, String warnings) {
        Map<String, Object> row = job.rows(topic, json(message)).get(0);

        for (String column : expected.split("; ")) {
            String[] parts = column.split("=", 2);
            assertThat(row).containsKey(parts[0]);
            Object value = row.get(parts[0]);
            assertThat(
                            value instanceof BigDecimal decimal
                                    ? decimal.stripTrailingZeros().toPlainString()
                                    : String.valueOf(value))
                    .as(parts[0])
                    .isEqualTo(parts[1]);
        }
        assertThat(row.get("warnings")).isEqualTo(warnings == null ? List.of() : List.of(warnings.split(" ")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'tagid':null                                 | imp_bidfloor=0; imp_bidfloor_currency=USD; auction_type=2; is_test=false; currency=null; is_gdpr=null |
            'secure':'1','bidfloor':'0.50'               | imp_secure=1; imp_bidfloor=0.5   | imp.bidfloor:coerced imp.secure:coerced
            'bidfloor':0.12345678                        | imp_bidfloor=0.123457            | imp.bidfloor:rounded
            'bidfloor':1e-999999999                      | imp_bidfloor=0                   |
            'bidfloor':'free'                            | imp_bidfloor=null                | imp.bidfloor:unreadable
            'banner':{'w':300.0,'h':250}                 | imp_banner_w=300; media_types=[banner] | imp.banner.w:coerced
            'banner':{'w':3000000000,'h':250}            | imp_banner_w=null                | imp.banner.w:unreadable
            'banner':{'format':[{'w':728,'h':90},{'w':1,'h':1}]} | imp_banner_w=728; imp_banner_h=90 | imp.banner:from_format
            'banner':{'w':0,'h':0,'format':[{'wratio':1},{'w':728,'h':90}]} | imp_banner_w=728; imp_banner_h=90 | imp.banner:from_format
            'bidfloor':-1                                   | imp_bidfloor=null                  | imp.bidfloor:unreadable
            'bid_floor':2,'tagId':'t'                       | imp_bidfloor=2; imp_tag_id=t       | imp.bidfloor:other_name imp.tagid:other_name
            'qty':{'multiplier':NaN}                        | imp_multiplier=null                | imp.qty.multiplier:unreadable
            'ext':{'qty':{'multiplier':2.5}}                | imp_multiplier=2.5                 | imp.ext.qty.multiplier:other_place
            'qty':{'multiplier':3},'ext':{'qty':{'multiplier':2.5}} | imp_multiplier=3           |
            'native':{'request':{'assets':[{'id':1}]}}   | media_types=[native]             | imp.native.request:coerced
            'video':{'protocol':2,'placement':1},'audio':{} | media_types=[video, audio]    |
            'pmp':{'deals':{'id':'d'}}                   | imp_deal_ids=[d]                 | imp.pmp.deals:wrapped_in_array
            'BidFloor':2                                 | imp_bidfloor=2                   | imp.bidfloor:other_name
            'BIDFLOOR':2,'bidfloor':3                    | imp_bidfloor=3                   |
            'bidfloorcur':'eur'                          | imp_bidfloor_currency=EUR        | imp.bidfloorcur:normalized
            'bidfloorcur':''                             | imp_bidfloor_currency=USD        | imp.bidfloorcur:defaulted
            'bidfloorcur':'Dollars'                      | imp_bidfloor_currency=Dollars    | imp.bidfloorcur:unknown_currency
            'bidfloorcur':{}                             | imp_bidfloor_currency=XXX        | imp.bidfloorcur:unreadable
            """)
    void imp(String fields, String expected, String warnings) {
        check(RawTopic.BID_REQUESTS, "{'id':'r','imp':[{'id':'1'," + fields + "}]}", expected, warnings);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'tmax':933.33                                      | tmax=933                     | tmax:truncated
            'site':{'id':12345,'cat':'IAB1'}                   | site_id=12345; site_cat=[IAB1] | site.cat:wrapped_in_array site.id:coerced
            'cur':'USD'                                        | currency=USD                 | cur:wrapped_in_array
            'regs':{'gpp_sid':'2,6'}                           | gpp_sid=[2, 6]               | regs.gpp_sid:coerced regs.gpp_sid:wrapped_in_array
            'site':{'id':'s','keywords':['a','b']}             | site_id=s                    | site.keywords:coerced
            'site':null,'cur':[],'novel':{'a':[1]},'at':501    | site_id=null; currency=null; auction_type=501 |
            'device':{'devicetype':3,'flashver':'9'}           | device_type=CONNECTED_TV     |
            'device':{'devicetype':77}                         | device_type=77               |
            'source':'x'                                       | transaction_id=null          | source:unreadable
            'device':{'geo':{'country':'US'}}                  | device_geo_country=USA       | device.geo.country:normalized
            'device':{'geo':{'country':'us'}}                  | device_geo_country=USA       | device.geo.country:normalized
            'device':{'geo':{'country':'usa'}}                 | device_geo_country=USA       | device.geo.country:normalized
            'device':{'geo':{'country':'UK'}}                  | device_geo_country=GBR       | device.geo.country:normalized
            'device':{'geo':{'country':'Italy'}}               | device_geo_country=ITA       | device.geo.country:normalized
            'device':{'geo':{'country':'Atlantis'}}            | device_geo_country=null      | device.geo.country:unknown_country
            'site':{'domain':'https://u@WWW.News.example:8/a?b'} | site_domain=www.news.example | site.domain:normalized
            'site':{'page':'https://news.example/story/1'}  | site_domain=news.example           | site.page:other_place
            'site':{'domain':'unknown','page':'http%3A%2F%2Fa.example%2Fb'} | site_domain=a.example | site.domain:no_host site.page:other_place
            'site':{'domain':'Münze.example.'}              | site_domain=münze.example          | site.domain:normalized
            'site':{'domain':'my site.com'}                 | site_domain=null                   | site.domain:no_host
            'site':{'domain':'${DOMAIN}.com'}               | site_domain=null                   | site.domain:no_host
            'site':{'domain':'ann@mail.example'}            | site_domain=null                   | site.domain:no_host
            'site':{'domain':'1.5','page':'android-app://com.example.app'} | site_domain=null    | site.domain:no_host
            'dooh':{'impmultiply':4.5}                      | imp_multiplier=4.5                 | dooh.impmultiply:other_place
            'ext':{'schain':{'nodes':[{'asi':'x'},{'asi':'y'}]}} | supply_chain=[x, y]           | ext.schain.nodes.asi:other_place
            'at':'FIRST_PRICE','device':{'devicetype':'HIGHEND_PHONE'} | auction_type=1; device_type=PHONE | at:normalized device.devicetype:normalized
            'device':{'ifa':'00000000-0000-0000-0000-000000000000'},'user':{'id':'NULL'} | device_ifa=null; user_id=null | device.ifa:placeholder user.id:placeholder
            'test':2                                        | is_test=true                       | test:unreadable
            'test':0,'is_test':true                         | is_test=true                       | test:coerced test:other_name test:repeated
            'site':{'id':'s'},'app':{'id':'a'}                 | site_id=s; app_id=a          | app:conflict
            'regs':{'coppa':true,'gdpr':'1'}                   | is_coppa=true; is_gdpr=true  | regs.coppa:coerced regs.gdpr:coerced
            'regs':{'gdpr':1,'us_privacy':'1YNN'},'user':{'consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'}                 | is_gdpr=true; us_privacy=1YNN; has_gdpr_consent=true |
            'regs':{'ext':{'gdpr':1,'us_privacy':'1YNN'}},'user':{'ext':{'consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'}} | is_gdpr=true; us_privacy=1YNN; has_gdpr_consent=true |
            'source':{'ext':{'schain':{'nodes':[{'asi':'x'}]}}},'user':{'ext':{'eids':[{'source':'e'}]}} | supply_chain=[x]; user_eid_sources=[e] |
            'regs':{'gdpr':0,'ext':{'gdpr':1}}                 | is_gdpr=true                 | regs.ext.gdpr:conflict
            'regs':{'gdpr':'maybe','coppa':2}                  | is_gdpr=true; is_coppa=true  | regs.coppa:unreadable regs.gdpr:unreadable
            'regs':{'ext':{'gdpr':{}}},'device':{'lmt':''}     | is_gdpr=true; is_lmt=true    | device.lmt:unreadable regs.ext.gdpr:unreadable
            'regs':'x'                                         | is_gdpr=true; is_coppa=true  | regs:unreadable
            'user':{'consent':'${GDPR_CONSENT_1}'}             | has_gdpr_consent=false       | user.consent:unreadable
            """)
    void request(String fields, String expected, String warnings) {
        check(RawTopic.BID_REQUESTS, "{'id':'r','imp':[{'id':'1'}]," + fields + "}", expected, warnings);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            BID_REQUESTS  | {'id':12345,'imp':{}}                         | request_id=12345; imp_id=1 | id:coerced imp:wrapped_in_array imp.id:defaulted
            BID_RESPONSES | {'id':'r','seatbid':[{'bid':[{'price':0,'adm':{'native':{}}}]}]} | bid_price=0; bid_currency=USD | seatbid.bid.adm:coerced
            BID_RESPONSES | {'id':'r','cur':'usd','seatbid':[{'bid':[{'price':1,'adomain':['http://a.example/x']}]}]} | bid_currency=USD; ad_domain=a.example | cur:normalized seatbid.bid.adomain:normalized
            BID_RESPONSES | {'id':'r','nbr':2,'seatbid':[{'seat':'s','bid':[]}]} | no_bid_reason=2; bidder_id=s |
            IMPRESSIONS   | {'impression_id':'i','win_price':'${AUCTION_PRICE}'} | win_price=null      | win_price:no_price
            IMPRESSIONS   | {'impression_id':'i','win_price':'AUDIT'}     | win_price=null             | win_price:no_price
            IMPRESSIONS   | {'impression_id':'i','win_price':''}          | win_price=null             | win_price:no_price
            IMPRESSIONS   | {'impression_id':'i','win_price':'WEp8wQAAAA'} | win_price=null            | win_price:unreadable
            IMPRESSIONS   | {'impression_id':'i','win_price':'-1','lmt':-1,'coppa':'-1'} | win_price=null; is_lmt=null; is_coppa=null | coppa:placeholder lmt:placeholder win_price:no_price
            IMPRESSIONS   | {'impression_id':'i','lmt':-2,'consent':'-1'} | is_lmt=true; is_gdpr=null | consent:placeholder lmt:unreadable
            IMPRESSIONS   | {'impression_id':'i','ua':'Go-http-client/2.0'} | is_bot=false             | user_agent:other_name
            CONVERSIONS   | {'conversion_id':'c','ua':'Go-http-client/2.0'} | is_bot=false             | user_agent:other_name
            CLICKS        | {'click_id':'c','ua':'Go-http-client/2.0'}    | is_bot=true                | user_agent:other_name
            CONVERSIONS   | {'conversion_id':'c','amount':'1,450.00'}     | amount=1450                | amount:coerced
            CONVERSIONS   | {'conversion_id':'c','amount':'1.450,5'}      | amount=1450.5              | amount:coerced
            CONVERSIONS   | {'conversion_id':'c','amount':'−２４,90'}      | amount=-24.9; refund_of=c  | amount:coerced
            CONVERSIONS   | {'conversion_id':'c','amount':-1}             | amount=-1; refund_of=c     | amount:ambiguous
            CONVERSIONS   | {'conversion_id':'c','amount':-1,'refund_of':'o'} | amount=-1; refund_of=o |
            CONVERSIONS   | {'conversion_id':'c','amount':5,'refund_of':'-1'} | amount=5; refund_of=null | refund_of:placeholder
            BID_REQUESTS  | {'id':'-1','imp':[{'id':'1'}],'tmax':-1,'device':{'geo':{'lat':-1}}} | request_id=-1; tmax=null; device_geo_lat=-1.0 | tmax:placeholder
            CLICKS        | {'click_id':'c','event_timestamp':'10/Jan/2026:20:29:00 +0100'} | event_timestamp=1768073340000 |
            CLICKS        | {'click_id':'c','event_timestamp':'[10/Jan/2026:19:29:00 +0000]'} | event_timestamp=1768073340000 |
            IMPRESSIONS   | {'event_id':'e','impr_id':'i'}                | impression_id=i            | impression_id:other_name
            IMPRESSIONS   | {'event_id':'e','impression_id':'i','device_type':4,'country':'de'} | impression_id=i; device_type=PHONE; device_geo_country=DEU | country:normalized
            CLICKS        | {'event_id':'c','impr_id':'i','ts':1768073000000} | click_id=c; impression_id=i; event_timestamp=1768073000000 | click_id:other_name event_timestamp:other_name impression_id:other_name
            CLICKS        | {'click_id':'c','event_time':1768073000000}   | event_timestamp=1768073000000; is_late=true | event_timestamp:other_name
            CLICKS        | {'click_id':'c'}                              | event_timestamp=1768073400000; received_at=1768073400000; is_late=false |
            CLICKS        | {'click_id':'c','event_timestamp':1768073100000} | is_late=false           |
            CLICKS        | {'click_id':'c','event_timestamp':1768069800000} | is_late=true            |
            CLICKS        | {'click_id':'c','event_timestamp':1000000000000,'received_at':1000000001000} | is_late=false |
            CLICKS        | {'click_id':'c','event_timestamp':'2100-01-01T00:00:00Z'} | event_timestamp=1768073400000 | event_timestamp:in_the_future
            CLICKS        | {'click_id':'c','received_at':4102444800000}  | received_at=1768073400000  | received_at:in_the_future
            CLICKS        | {'click_id':'c','user_id':-1,'impression_id':'0','campaign_id':'unknown','imp_id':'0','ad_id':'${AD_ID}'} | user_id=null; impression_id=null; campaign_id=null; imp_id=0; ad_id=null | ad_id:placeholder campaign_id:placeholder impression_id:placeholder user_id:placeholder
            CLICKS        | {'click_id':'c','user_id':'007','ad_id':'{3F2504E0-4F89}','device_type':'pc','test':'maybe'} | user_id=007; ad_id={3F2504E0-4F89}; device_type=DESKTOP; is_test=true | device_type:normalized test:unreadable
            CLICKS        | {'click_id':'c','ts':1768073340000,'received_at':0,'is_test':'f'} | event_timestamp=1768073340000; is_test=false | event_timestamp:other_name received_at:unreadable test:coerced test:other_name
            BID_RESPONSES | {'id':'r','cur':'USD','seatbid':[{'bid':[{'price':1,'cur':'JPY'}]}]} | bid_currency=USD | seatbid.bid.cur:conflict
            IMPRESSIONS   | {'impressionId':'i','timestamp':1768073340,'win_price':350,'currency':'JPY'} | win_currency=JPY; event_timestamp=1768073340000 | event_timestamp:other_name event_timestamp:other_time_unit impression_id:other_name win_currency:other_name
            BID_RESPONSES | {'id':'r','currency':'JPY','seatbid':[{'bid':[{'price':1,'mtype':'video'}]}]} | bid_currency=JPY; media_type=video | cur:other_name seatbid.bid.mtype:normalized
            BID_RESPONSES | {'id':'r','seatbid':[{'bid':[{'price':1,'cur':'JPY'}]}]} | bid_currency=JPY | seatbid.bid.cur:other_place
            """)
    void message(RawTopic topic, String message, String expected, String warnings) {
        check(topic, message, expected, warnings);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            '2026-01-10T19:29:00.500Z'       |
            '2026-01-10 19:29:00.5+00'       |
            '2026-01-11T00:59:00.500+05:30'  |
            '2026-01-10T11:29:00.500999-0800'|
            '2026-01-10 19:29:00.500 UTC'    |
            '2026-01-10 19:29:00.500'        | event_timestamp:assumed_utc
            '2026-01-10-19:29:00.5Z'         |
            '2026/1/10 7:29:00.5 PM GMT'     |
            '2026-01-10T19:29:00.5Z[UTC]'    |
            '20260110T192900.5Z'             |
            '2026-01-10 13:29:00.5 America/Chicago' |
            '2026-01-10 20:29:00.5 +0100 CET' |
            '20260110192900500'              | event_timestamp:assumed_utc
            20260110192900500                | event_timestamp:assumed_utc
            1768073340500                    |
            '1768073340500'                  | event_timestamp:coerced
            1768073340.5                     | event_timestamp:other_time_unit
            1768073340500000                 | event_timestamp:other_time_unit
            """)
    void everySpellingOfATimeIsTheSameInstant(String time, String warnings) {
        check(
                RawTopic.CLICKS,
                "{'click_id':'c','event_timestamp':" + time + "}",
                "event_timestamp=1768073340500",
                warnings);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            20260110192900                         | 2026-01-10T19:29:00Z | [event_timestamp:assumed_utc]
            202601101929                           | 2026-01-10T19:29:00Z | [event_timestamp:assumed_utc]
            20260110                               | 2026-01-10T00:00:00Z | [event_timestamp:assumed_midnight, event_timestamp:assumed_utc]
            'Sat, 10 Jan 2026 19:29:00 GMT'        | 2026-01-10T19:29:00Z | []
            '2026-01-10 12:05 AM Z'                | 2026-01-10T00:05:00Z | []
            '2025-11-02 01:30:00 America/New_York' | 2025-11-02T05:30:00Z | [event_timestamp:ambiguous]
            """)
    void historyMayHaveCoarserTimes(String time, Instant expected, String warnings) {
        Row row = ((Outcome.Accepted) job.normalize(new RawMessage(
                        RawTopic.CLICKS,
                        "clicks",
                        0,
                        0,
                        Fixture.NOW,
                        true,
                        null,
                        json("{'click_id':'c','event_timestamp':" + time + "}"))))
                .rows()
                .get(0);
        assertThat(Instant.ofEpochMilli(row.eventTime())).isEqualTo(expected);
        assertThat(row.get(Column.WARNINGS)).hasToString(warnings);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "${AUCTION_CURRENCY}",
                "${AUCTION_PRICE:B64}",
                "${ x }",
                "{{order.total}}",
                "{{ order.total | money }}",
                "{campaignid}",
                "{ campaign id }",
                "[TIMESTAMP]",
                "[ORDER VALUE]",
                "[[cb]]",
                "%%CACHEBUSTER%%",
                "%ebuy!",
                "%VALUE%",
                "__CAMPAIGN_ID__",
                "<%= total %>",
                "<ORDER_ID>",
                "{% total %}",
                "#{total}",
                "##TOTAL##",
                "$!{total}",
                "$TOTAL",
                "$TOTAL$",
                "@TOTAL@",
                "*|TOTAL|*",
                "%24%7BTOTAL%7D",
                "%5BTOTAL%5D",
                "%257B%257B%2520total%2520%257D%257D",
                " [SUB_1] ",
                "-1",
                "-",
                "NULL",
                "undefined",
                "N/A"
            })
    void whatIsNotGivenIsAbsentInAnyField(String text) {
        List<String> fields = List.of(
                "campaign_id country device_type event_timestamp gdpr multiplier region site_domain test win_currency"
                        .split(" "));

        check(
                RawTopic.IMPRESSIONS,
                fields.stream()
                        .map(field -> ",'" + field + "':'" + text + "'")
                        .collect(Collectors.joining("", "{'impression_id':'i','received_at':1768073340000", "}")),
                "campaign_id=null; device_type=null; event_timestamp=1768073340000; is_gdpr=null; multiplier=null;"
                        + " is_test=false; win_currency=null; own_columns=[]",
                fields.stream().map(field -> field + ":placeholder").collect(Collectors.joining(" ")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{AB2504E0-4F89-11D3}",
                "$RCAnonymousID:8f2a",
                "[a1b2]",
                "#1001",
                "-17",
                "NA",
                "_ga",
                "nullable",
                "<script>"
            })
    void anIdThatOnlyResemblesAMacroIsKept(String id) {
        check(RawTopic.CLICKS, "{'click_id':'c','user_id':'" + id + "'}", "user_id=" + id, null);
    }

    @Test
    void aFaultInOneImpOrBidCostsOnlyThatOneAndLeavesATrace() {
        assertThat(job.values(
                        RawTopic.BID_REQUESTS,
                        json("{'id':'r','imp':[7,{}]}"),
                        "imp_id",
                        "warnings",
                        "rule",
                        "matched"))
                .containsExactly(
                        "2 [imp:dropped, imp:unreadable, imp.id:defaulted] null null",
                        "null null dropped imp 1 is not an object");
        assertThat(job.values(
                        RawTopic.BID_RESPONSES,
                        json(
                                "{'id':'r','seatbid':[{'bid':[{'id':'a'},{'id':'b','price':2.5},{'price':-1}]},{'bid':'x'}]}"),
                        "bid_id",
                        "source_row_count",
                        "warnings",
                        "matched"))
                .containsExactly(
                        "b 1 [seatbid.bid:dropped] null",
                        "null null null seatbid.bid.price is missing in bid 1, and 2 more");
    }

    @Test
    void repeatedIdsAreAllKeptAndEachRowHasItsOwnWarnings() {
        List<Map<String, Object>> imps =
                job.rows(RawTopic.BID_REQUESTS, json("{'id':'r','imp':[{'id':'a'},{'id':'a'},{}]}"));
        List<Map<String, Object>> bids = job.rows(
                RawTopic.BID_RESPONSES,
                json("{'id':'r','seatbid':[{'bid':[{'id':'1','price':1},{'id':'1','price':2}]}]}"));

        assertThat(imps)
                .map(row -> row.get("imp_id") + " " + row.get("source_row_index") + "/" + row.get("source_row_count")
                        + " " + row.get("warnings"))
                .containsExactly("a 0/3 []", "a 1/3 [imp.id:repeated]", "3 2/3 [imp.id:defaulted]");
        assertThat(bids)
                .map(row -> row.get("bid_price") + " " + row.get("warnings"))
                .containsExactly("1.000000 []", "2.000000 [seatbid.bid.id:repeated]");
    }

    @Test
    void aResponseWithoutABididIsKnownByItsBidsHoweverTheyAreSpelt() {
        Function<String, Object> id =
                bid -> job.rows(RawTopic.BID_RESPONSES, json("{'id':'r','seatbid':[{'seat':'s','bid':[" + bid + "]}]}"))
                        .get(0)
                        .get("response_id");

        // From: printf %s 1:r1:s1:1-8:1.500000-- | sha256sum
        assertThat(id.apply("{'id':'1','price':1.5}"))
                .isEqualTo("ad180c7a0492f0355459cebf")
                .isEqualTo(id.apply("{'price':'1.50','id':1}"))
                .isNotEqualTo(id.apply("{'id':'1','price':1.6}"));
    }
}
