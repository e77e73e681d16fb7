package io.bidlake.openrtb;

import static io.bidlake.openrtb.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.settings.TextFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MappingsTest {
    private static Fixture example(String name) {
        return new Fixture().withMappings(TextFiles.read(Path.of("../config/example-" + name + ".json")));
    }

    @Test
    void aWrappedEventIsRenamedAndConverted() {
        byte[] line = json("""
                {'kind':'imp','logged_at':'2026-01-10 20:29:00','payload':'{\\'impression_id\\':\\'i\\',\\'cost\\':2500,\\'media_type\\':9}'}""");

        // 2,500 micros an impression are 2.50 a thousand, and Berlin is an hour ahead in January.
        assertThat(example("mappings")
                        .values(
                                RawTopic.IMPRESSIONS,
                                line,
                                "win_price",
                                "win_currency",
                                "media_type",
                                "event_timestamp",
                                "warnings"))
                .containsExactly("2.5 EUR null 1768073340000 []");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'fields':{'click_id':'{a}-{b.c}'}                | 'a':7,'b':{'c':'$1'}                   | click_id | 7-$1
            'fields':{'click_id':['{a}-{b}','a']}            | 'a':7,'b':'[ID]'                       | click_id | 7
            'fields':{'click_id':'hash:{a}'}                 | 'a':'x'                                | click_id | 0e852770-06e1-313c-bedf-5dc00fb5514b
            'fields':{'click_id':'{request_id}-{ts}'}        | 'request_id':'r','ts':1768073340000    | event_timestamp | 1768073340000
            'fields':{'click_id':'{request_id}-{ts}'}        | 'request_id':'r','ts':1768073340000    | request_id | r
            'fields':{'user_id':'{os}:{ad_id}'}              | 'os':'ios','ad_id':'6d92078a'          | ad_id    | null
            'fields':{'event_timestamp':'{d} {t}'}           | 'd':'2026-01-10','t':'19:29:00'        | event_timestamp | 1768073340000
            'fields':{'event_timestamp':['t','u.0']}         | 't':'29:00.1','u':'1768073340.7.x'     | event_timestamp | 1768073340000
            'time_pattern':['yyMMddHH','M/d/yyyy h:mm a']    | 'ts':26011019                          | event_timestamp | 1768071600000
            'time_pattern':'M/d/yyyy h:mm a','time_zone':'Europe/Berlin' | 'ts':'1/10/2026 8:29 pm'   | event_timestamp | 1768073340000
            'time_pattern':'dd MMM yyyy HH:mm XXX','time_zone':'Asia/Tokyo' | 'ts':'10 JAN 2026 20:29 +01:00' | event_timestamp | 1768073340000
            'fields':{'ad_id':'u.a'}                         | 'u':'https://x.example/c?b=1&a=x%26y+z' | ad_id   | x&y z
            'fields':{'ad_id':'u.a'}                         | 'u':'GET /c?a=x HTTP/1.1'              | ad_id    | x
            'fields':{'ad_id':'u.a'}                         | 'u':'a=x&to=https://y.example/?q=1'    | ad_id    | x
            'fields':{'ad_id':'u.a'}                         | 'u':'a=%eaid!'                         | ad_id    | null
            'fields':{'ad_id':'u.a'}                         | 'u':'a=%7B3F2504E0-4F89%7D'            | ad_id    | {3F2504E0-4F89}
            'fields':{'ad_id':'u.a'}                         | 'u':'a=%5BUS%5D%20Sale%20%5BTV%5D'     | ad_id    | [US] Sale [TV]
            'fields':{'ad_id':'u.a.b'}                       | 'u':'a=%7B%22b%22%3A%22x%22%7D'        | ad_id    | x
            'fields':{'ad_id':'u.a','click_url':'u'}         | 'u':'https://x.example/?a=1'           | click_url | https://x.example/?a=1
            'fields':{'cost':'u.p'}                          | 'u':'p=1&p=2'                          | warnings | [cost:unreadable]
            'fields':{'cost':['a','b']}                      | 'a':'{{cost}}','b':2                   | cost     | 2
            'codes':{'device_type':{'1':'DESKTOP','*':null}} | 'deviceType':1.0                       | device_type | DESKTOP
            'codes':{'device_type':{'1':'DESKTOP','*':null}} | 'device_type':4                        | device_type | null
            'codes':{'cost_currency':{'euro':'EUR'}}         | 'currency':'Euro'                      | cost_currency | EUR
            'codes':{'cost':{'-1':null}},'defaults':{'cost':3} | 'cost':-1                            | cost     | 3
            'defaults':{'cost_currency':'EUR'}               | 'cost_currency':'${CUR}'               | cost_currency | EUR
            'price_unit':'nanos'                             | 'cost':'2,500,000'                     | cost     | 0.0025
            'price_unit':'micros'                            | 'cost':'-1'                            | cost     | null
            """)
    void aValueIsMadeAsItsMappingSays(String mapping, String fields, String column, String expected) {
        assertThat(new Fixture()
                        .withMappings("{'clicks':{" + mapping + "}}")
                        .values(RawTopic.CLICKS, json("{'click_id':'c'," + fields + "}"), column))
                .containsExactly(expected);
    }

    @Test
    void whatIsMadeOfATaggedValueIsTaggedToo() {
        Fixture job = new Fixture()
                .withMappings("{'clicks':{'fields':{'click_id':'url.id','region':'{url.mail}!'}}}")
                .withColumns("{'clicks':[{'name':'a','from':'url.name','type':'string'}]}");
        byte[] click = job.avro(
                "{'type':'record','name':'C','fields':[{'name':'url','type':'string','pii':'id'}]}",
                "{'url':'id=c&mail=m&name=n'}");

        assertThat(job.values(RawTopic.CLICKS, click, "click_id", "device_geo_region", "a"))
                .containsExactly("c null null");
    }

    @Test
    void microsAreConvertedOnceWhereverMoneyIs() {
        Fixture job = new Fixture()
                .withMappings(
                        "{'bid-requests':{'price_unit':'micros'},'clicks':{'price_unit':'micros','price_per':'event'}}");

        assertThat(job.values(
                        RawTopic.BID_REQUESTS,
                        json("{'id':'r','imp':[{'BidFloor':'500000','qty':{'multiplier':3}}]}"),
                        "imp_bidfloor",
                        "imp_multiplier"))
                .containsExactly("0.5 3");
        assertThat(job.values(RawTopic.CLICKS, json("{'click_id':'c','cost':250000}"), "cost"))
                .containsExactly("0.25");
        assertThat(job.values(RawTopic.CLICKS, json("{'click_id':'c','cost':2,'bidlake_mapped':true}"), "cost"))
                .containsExactly("2");
    }

    @Test
    void prebidServersLineGivesARequestAndItsBids() {
        Fixture job = example("prebid-server");
        String line = """
                {'type':'/openrtb2/%s','Status':200,'Errors':null,'Request':{'id':'r','imp':[{'id':'1'}]},
                 '%s':{'id':'r','seatbid':[{'seat':'a','bid':[{'price':1.5}]},{'seat':'b','bid':[{'price':2}]}]},
                 'StartTime':'2026-01-10T14:29:00.123456789-05:00'}""";

        for (byte[] message :
                List.of(json(line.formatted("auction", "Response")), json(line.formatted("amp", "AuctionResponse")))) {
            assertThat(job.values(RawTopic.BID_REQUESTS, message, "request_id", "event_timestamp"))
                    .containsExactly("r 1768073340123");
            assertThat(job.values(RawTopic.BID_RESPONSES, message, "bidder_id", "bid_price"))
                    .containsExactly("a 1.5", "b 2");
        }
        assertThat(List.of("{'type':'/event','request':{'bidid':'b'}}", "{'type':'/openrtb2/auction','Response':null}"))
                .allSatisfy(other -> assertThat(
                                job.reject(RawTopic.BID_RESPONSES, json(other)).reason())
                        .isEqualTo(RejectReason.SKIPPED));
    }

    @Test
    void xandrsAvroGivesImpressionsAndClicksAndKeepsAddressesOutOfColumns() {
        Fixture job = example("xandr")
                .withColumns(
                        "{'impressions':[{'name':'a','from':'ip_address','type':'string'},{'name':'b','from':'user_id_64','type':'string'}]}");
        Function<String, byte[]> row = type -> job.avro(
                """
                {'type':'record','name':'standard_feed','fields':[{'name':'auction_id_64','type':'long'},{'name':'date_time','type':'long'},
                 {'name':'event_type','type':{'type':'enum','name':'E','symbols':['imp','click']}},{'name':'imp_type','type':'int'},
                 {'name':'media_cost_cpm','type':'double'},{'name':'user_id_64','type':'long'},{'name':'ip_address','type':'string'},
                 {'name':'country','type':'string'},{'name':'device_type','type':'int'},{'name':'deal_id','type':'int'}]}""",
                "{'auction_id_64':9007199254740993,'date_time':1768073340,'event_type':'" + type
                        + "','imp_type':7,'media_cost_cpm':1.25,'user_id_64':77,'ip_address':'192.0.2.1','country':'DE','device_type':1,'deal_id':0}");

        assertThat(job.values(
                        RawTopic.IMPRESSIONS,
                        row.apply("imp"),
                        "impression_id",
                        "win_price",
                        "win_currency",
                        "event_timestamp",
                        "user_id",
                        "device_geo_country",
                        "device_type",
                        "deal_id",
                        "b"))
                .containsExactly("9007199254740993 1.25 USD 1768073340000 77 DEU null null null");
        assertThat(job.rowSchema(RawTopic.IMPRESSIONS, row.apply("imp"))
                        .getField("a")
                        .getProp("pii"))
                .isEqualTo("ip");
        assertThat(job.values(RawTopic.CLICKS, row.apply("click"), "impression_id", "cost"))
                .containsExactly("9007199254740993 null");
        assertThat(job.reject(RawTopic.IMPRESSIONS, row.apply("click")).detail())
                .isEqualTo("event_type is not imp");
    }

    private static byte[] xandr(RawTopic topic, int impType, String user) {
        return json("{'auction_id_64':71,'event_type':'%s','imp_type':%d,'user_id_64':%s}"
                .formatted(topic == RawTopic.CLICKS ? "click" : "imp", impType, user));
    }

    /** In the feed's documentation, 5 is kept, 6 sold to a third-party buyer, 7 RTB, 9 a tracker and 11 an insertion. */
    @ParameterizedTest
    @CsvSource({"IMPRESSIONS", "CLICKS"})
    void xandrsLinesCountIfTheAdWasOurs(RawTopic topic) {
        Fixture job = example("xandr");

        assertThat(List.of(5, 7, 11))
                .allSatisfy(type ->
                        assertThat(job.rows(topic, xandr(topic, type, "77"))).hasSize(1));
        assertThat(List.of(6, 9))
                .allSatisfy(type -> assertThat(
                                job.reject(topic, xandr(topic, type, "77")).reason())
                        .isEqualTo(RejectReason.SKIPPED));
    }

    /** In the feed's documentation, -1 has opted out, and 0 is unknown. */
    @ParameterizedTest
    @CsvSource(
            quoteCharacter = '"',
            value = {"IMPRESSIONS,-1,true", "CLICKS,'-1',true", "IMPRESSIONS,0,null", "CLICKS,77,null"})
    void xandrsUserMinusOneHasOptedOut(RawTopic topic, String user, String expected) {
        assertThat(example("xandr").values(topic, xandr(topic, 7, user), "is_opted_out"))
                .containsExactly(expected);
    }

    @Test
    void anOptOutThatWouldNotBeReadIsRefused() {
        assertThatThrownBy(() -> new Fixture().withMappings("{'bid-requests':{'opted_out':{'user.id':-1}}}"))
                .hasMessageContaining("opted_out is not for requests and responses");
    }

    @Test
    void noColumnShowsWhatWasMovedOrWhatItsWriterHadTagged() {
        Fixture job = new Fixture()
                .withMappings(
                        "{'clicks':{'message':'payload','fields':{'user_id':'payload.uid'}},'conversions':{'defaults':{'currency':'EUR'}}}")
                .withColumns(
                        "{'clicks':[{'name':'a','from':'uid','type':'string'}],'conversions':[{'name':'a','from':'mail','type':'string'}]}");
        byte[] conversion = job.avro("""
                {'type':'record','name':'C','fields':[{'name':'conversion_id','type':'string'},{'name':'mail','type':'string','pii':'id'},
                 {'name':'region','type':'string','pii':'geo'},{'name':'user_id','type':'string','pii':'id'}]}""", "{'conversion_id':'c','mail':'m','region':'r','user_id':'u'}");

        assertThat(job.values(
                        RawTopic.CLICKS,
                        json("{'payload':'{\\'click_id\\':\\'c\\',\\'uid\\':\\'u\\'}'}"),
                        "user_id",
                        "a"))
                .containsExactly("u null");
        assertThat(job.values(RawTopic.CONVERSIONS, conversion, "user_id", "a", "device_geo_region"))
                .containsExactly("u null null");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'bid_requests':{}}                         | is not one of
            {'clicks':{'fields':{'their_id':'click_id'}}} | Ours is the key
            {'clicks':{'price_unit':'cents'}}           | clicks: price_unit must be currency or micros
            {'clicks':{'time_pattern':'dd/mm/yyyy'}}    | does not give a whole date
            {'clicks':{'time_pattern':'d.M.yy hh:mm'}}  | does not give a whole date
            {'clicks':{'time_pattern':'tomorrow'}}      | time_pattern tomorrow
            {'clicks':{'fields':{'click_id':'{a}-{b'}}} | a brace without its pair
            {'clicks':{'codes':{'country':['DEU']}}}    | codes.country must be
            {'bid-responses':{'fields':{'seatbid.price':'p'}}} | is no field of our message
            {'clicks':{'time_zone':'Chicago'}}          | is not a zone
            {'clicks':{'only':{'kind':[]}}}             | only.kind must be
            """)
    void aMistakeIsNamed(String file, String message) {
        assertThatThrownBy(() -> new Fixture().withMappings(file)).hasMessageContaining(message);
    }
}
