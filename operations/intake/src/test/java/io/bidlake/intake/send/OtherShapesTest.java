package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.openrtb.mapping.Mapping;
import io.bidlake.openrtb.mapping.Mappings;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OtherShapesTest {
    @TempDir
    private Path folder;

    private Sending send(RawTopic topic, Mapping mapping, String columns, String content) throws IOException {
        return send(
                new Feed(topic, null, null, mapping, DeclaredColumns.parse(columns.replace('\'', '"')), false, null),
                content.replace('\'', '"').getBytes(UTF_8));
    }

    private Sending send(Feed feed, byte[] content) throws IOException {
        return Sending.of(feed, Files.write(folder.resolve("f"), content));
    }

    private static Mapping example(String name, RawTopic topic) {
        return Feed.read(Path.of("../../config/example-" + name + ".json"), Mappings::parse)
                .of(topic)
                .orElseThrow();
    }

    @Test
    void aTimeIsInItsOwnZoneElseInTheFilesElseInTheUsers() throws IOException {
        Mapping kolkata = Mapping.plain(RawTopic.CLICKS).inZone(ZoneId.of("Asia/Kolkata"));
        String rows =
                "click_id,timestamp\na,2026-03-04 22:15:30\nb,20260304221530\nc,2026-03-04T22:15:30Z\nd,1772662530\n";
        String own = "2026-03-04T22:15:30Z";

        assertThat(send(RawTopic.CLICKS, kolkata, "{}", rows).values("event_timestamp"))
                .containsExactly("2026-03-04T16:45:30Z", "2026-03-04T16:45:30Z", own, own);
        assertThat(send(RawTopic.CLICKS, kolkata, "{}", "Parameters:TimeZone=America/Chicago,\n" + rows)
                        .values("event_timestamp"))
                .containsExactly("2026-03-05T04:15:30Z", "2026-03-05T04:15:30Z", own, own);
        for (String zone : List.of("(GMT-06:00) Central", "UTC -05:00", "UTC+5.5")) {
            assertThat(send(RawTopic.CLICKS, null, "{}", "Time zone: " + zone + "\n" + rows)
                            .report())
                    .singleElement()
                    .asString()
                    .contains("--time-zone");
        }
        assertThat(send(RawTopic.CLICKS, kolkata, "{}", "{'click_id':'a','ts':20260304221530.0,'other':1}")
                        .values("event_timestamp"))
                .containsExactly("2026-03-04T16:45:30Z");
    }

    @Test
    void aDeclaredNumberIsWrittenAsItsFilesOthersAndCostsNoRow() throws IOException {
        Sending sending =
                send(RawTopic.IMPRESSIONS, null, "{'impressions':[{'name':'fee','from':'fee','type':'decimal'}]}", """
                impression_id;win_price;win_currency;currency;fee
                a;1.250,00;;EUR;0,75
                b;2,5;JPY;EUR;n/a
                """);

        assertThat(sending.values("win_price", "win_currency", "fee")).containsExactly("1250 EUR 0.75", "2.5 JPY ");
    }

    @Test
    void csvHasMappedAndDeclaredColumnsUnderAnySpelling() throws IOException {
        Sending sending = send(
                RawTopic.IMPRESSIONS,
                example("xandr", RawTopic.IMPRESSIONS),
                "{'impressions':[{'name':'fold','from':'fold_position','type':'long'}]}",
                """
                Auction ID 64;datetime;event_type;imp_type;media_cost_cpm;media_type;Fold Position;eap
                71;2026-03-04 10:15:30;imp;7;1,25;12;2;0,5
                71;2026-03-04 10:15:40;click;7;NULL;12;2;0,5
                """);

        assertThat(sending.values("impression_id", "win_price", "media_type", "fold"))
                .containsExactly("71 1.25  2");
        assertThat(sending.report()).singleElement().asString().endsWith("skipped: media_type, eap");
        assertThat(sending.summary()).contains("passed over 1 ").doesNotContain("These keys");
    }

    private static Mapping mapping(RawTopic topic, String json) {
        return Mappings.parse(("{'" + topic.topic() + "':" + json + "}").replace('\'', '"'))
                .of(topic)
                .orElseThrow();
    }

    private Sending sendByExample(String name, RawTopic topic, String content) throws IOException {
        return send(topic, example(name, topic), "{}", content);
    }

    @Test
    void aMappingNamesTheColumnsOfAFileWithoutAHeader() throws IOException {
        Mapping mapping = mapping(
                RawTopic.IMPRESSIONS,
                "{'columns':['at','a','b','win_price'],'fields':{'impression_id':'{a}/{b}','event_timestamp':'at'},'time_pattern':'ddMMyyyy'}");

        for (String header : List.of("", "at\ta\tb\twin_price\n")) {
            Sending sending = send(
                    RawTopic.IMPRESSIONS, mapping, "{}", header + "04032026\tx,y\t1\t2.5\nshort\n14032026\tz\t2\t3\n");

            assertThat(sending.values("impression_id", "event_timestamp", "win_price"))
                    .containsExactly("x,y/1 2026-03-04T00:00:00Z 2.5", "z/2 2026-03-14T00:00:00Z 3");
            assertThat(sending.quarantined()).singleElement().asString().contains("has 1 cells");
        }
        assertThat(send(RawTopic.IMPRESSIONS, mapping, "{}", "1,2,3\n").report().get(0))
                .contains("the mapping's 4 columns");
    }

    @Test
    void aRowThatSpellsTheNameOfTheIdsColumnIsNoHeader() throws IOException {
        Mapping mapping = mapping(
                RawTopic.IMPRESSIONS, "{'columns':['id','country','win_price'],'fields':{'impression_id':'id'}}");

        for (String header : List.of("", "id,country,win_price\n")) {
            assertThat(send(RawTopic.IMPRESSIONS, mapping, "{}", header + "a,US,1\nb,ID,2.5\nc,FR,3\n")
                            .values("impression_id", "win_price"))
                    .containsExactly("a 1", "b 2.5", "c 3");
        }
    }

    @Test
    void nginxsLogMayHaveAUserWithASpaceAndIdsInALegacyEncoding() throws IOException {
        String line = "192.0.2.1 - a user [04/Mar/2026:11:15:30 +0100] 'GET /click?click_id=%s HTTP/1.1' 302 0\n";

        assertThat(sendByExample("nginx", RawTopic.CLICKS, line.formatted("caf%E8") + line.formatted("caf%E9"))
                        .values("click_id"))
                .containsExactly("caf%E8", "caf%E9");
    }

    @Test
    void aMissingColumnOfMoneyIsReported() throws IOException {
        Mapping mapping = mapping(RawTopic.IMPRESSIONS, "{'fields':{'win_price':['Cost','args.p']}}");

        assertThat(send(RawTopic.IMPRESSIONS, mapping, "{}", "impression_id,ts\na,\n")
                        .report())
                .singleElement()
                .asString()
                .endsWith("no row has win_price, since there is no column Cost or args.p");
        assertThat(send(RawTopic.IMPRESSIONS, mapping, "{}", "impression_id,args\na,p=2\n")
                        .report())
                .isEmpty();
    }

    @Test
    void aFilesZoneHoldsForATimeWithAPattern() throws IOException {
        Mapping mapping = mapping(RawTopic.CLICKS, "{'time_pattern':'d.M.yy HH:mm'}");

        assertThat(send(RawTopic.CLICKS, mapping, "{}", "TimeZone=Asia/Tokyo\nclick_id,ts\na,4.3.26 10:15\n")
                        .values("event_timestamp"))
                .containsExactly("2026-03-04T01:15:00Z");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\t", " "})
    void cloudFrontsLogGivesItsPixelCalls(String delimiter) throws IOException {
        String head = "#Version: 1.0\n#Fields: date time c-ip cs-uri-stem cs(User-Agent) cs-uri-query\n";
        String log = head + """
                2026-03-04 10:15:30 192.0.2.1 /impression Mozilla/5.0%20(X11) impression_id=a%2526b&win_price=2.5&gdpr=
                2026-03-04 10:15:31 192.0.2.1 /favicon.ico - -
                2026-03-04 10:15:32 192.0.2.1 /impression Googlebot/2.1 impression_id=c&win_price=$%7BAUCTION_PRICE%7D
                """.replace(" ", delimiter) + head;

        Sending sending = sendByExample("cloudfront", RawTopic.IMPRESSIONS, log);

        assertThat(sending.values("impression_id", "win_price", "event_timestamp", "is_bot", "is_gdpr"))
                .containsExactly("a&b 2.5 2026-03-04T10:15:30Z false ", "c  2026-03-04T10:15:32Z true ");
        assertThat(sending.summary()).contains("passed over 1 ", "0 rejected");
        assertThat(send(RawTopic.IMPRESSIONS, null, "{}", log).report().get(0)).contains("example-cloudfront.json");
    }

    @Test
    void nginxsLogGivesItsPixelCallsAsTextAndAsJson() throws IOException {
        String combined = """
                192.0.2.1 - - [04/Mar/2026:11:15:30 +0100] 'GET /conversion?order_id=caf\\xC3\\xA9&amount=24%2C90 HTTP/1.1' 204 0 '-' 'curl/8.5.0' '-'
                192.0.2.1 - - [04/Mar/2026:11:15:31 +0100] '\\x16\\x03' 400 157 '-' '-'
                192.0.2.1 - - [04/Mar/2026:11:15:32 +0100] 'GET /click?click_id=k HTTP/2.0' 302 0 '-' '-'
                """;
        String json =
                "{'time_iso8601':'2026-03-04T11:15:30+01:00','uri':'/conversion','args':'order_id=caf%C3%A9&amount=24,90'}";

        for (String log : List.of(combined, json)) {
            Sending sending = sendByExample("nginx", RawTopic.CONVERSIONS, log);

            assertThat(sending.values("conversion_id", "amount", "event_timestamp", "is_bot"))
                    .containsExactly("café 24.9 2026-03-04T10:15:30Z false");
            assertThat(sending.report()).isEmpty();
        }
        assertThat(sendByExample("nginx", RawTopic.CLICKS, combined).values("click_id"))
                .containsExactly("k");
        assertThat(send(RawTopic.CLICKS, null, "{}", combined).report().get(0)).contains("example-nginx.json");
    }

    @Test
    void beeswaxsWinsAreInDollarsWhateverTheLineItemsCurrency() throws IOException {
        String wins = """
                auction_id,rx_timestamp_utc,clearing_price_micros_usd,currency_code,lmt,test,clicks,app_bundle
                1772619329000000.7.1.x,2026-03-04 10:15:30.407,4750,EUR,-1,f,0,UNKNOWN
                1772619331000000.8.1.x,15:31.9,20000,EUR,1,f,1,com.example
                """;

        assertThat(sendByExample("beeswax", RawTopic.IMPRESSIONS, wins)
                        .values("win_price", "win_currency", "event_timestamp", "is_lmt", "is_test", "app_bundle"))
                .containsExactly(
                        "4.75 USD 2026-03-04T10:15:30.407Z  false ",
                        "20 USD 2026-03-04T10:15:31Z true false com.example");
        assertThat(sendByExample("beeswax", RawTopic.CLICKS, wins).values("impression_id"))
                .containsExactly("1772619331000000.8.1.x");
        assertThat(sendByExample("beeswax", RawTopic.CONVERSIONS, """
                        conversion_id,value,rx_timestamp_utc
                        a,[VALUE],2026/03/04 10:15:30.407
                        b,-1,2026/03/04 10:15:30.407
                        c,19.99,2026/03/04 10:15:30.407
                        """).values("conversion_id", "amount"))
                .containsExactly("a ", "b ", "c 19.99");
    }

    @Test
    void beeswaxsClickHasThePrivacySignalsOfItsLine() throws IOException {
        String wins = "auction_id,clicks,user_id,is_gdpr,content_coppa_flag\n1772619331000000.8.1.x,1,u,1,1\n";

        assertThat(sendByExample("beeswax", RawTopic.CLICKS, wins).values("is_gdpr", "is_coppa"))
                .containsExactly("true true");
    }

    @Test
    void bidsAndRequestsMayComeARowEach() throws IOException {
        String rows = """
                auction_id,campaign_id,bid_price_micros_usd,bid_floor_micros,geo_country
                1772619329000000.7,c1,2500,100,US
                1772619329000000.7,c2,3000,100,US
                """;

        assertThat(sendByExample("beeswax", RawTopic.BID_RESPONSES, rows)
                        .values("campaign_id", "bid_price", "event_timestamp"))
                .containsExactly("c1 2.5 2026-03-04T10:15:29Z", "c2 3 2026-03-04T10:15:29Z");
        assertThat(sendByExample("beeswax", RawTopic.BID_REQUESTS, rows)
                        .values("imp_id", "imp_bidfloor", "device_geo_country"))
                .containsExactly("1 0.1 USA");
        assertThat(send(RawTopic.BID_RESPONSES, null, "{}", "id,price\na,2\n")
                        .report()
                        .get(0))
                .contains("seatbid.bid.price");
    }

    @Test
    void aLoggersPrefixIsPassedOver() throws IOException {
        String line =
                "2026/03/04 10:15:31 DEBUG {'type':'/openrtb2/auction','Request':{'id':'%s','imp':[{'id':'1'}]},'StartTime':'2026-03-04T10:15:30Z'}\n";
        String log = line.formatted("a") + "2026/03/04 10:15:31 DEBUG {'type':'/cookie_sync'}\n" + line.formatted("b");

        assertThat(send(RawTopic.BID_REQUESTS, example("prebid-server", RawTopic.BID_REQUESTS), "{}", log)
                        .values("request_id"))
                .containsExactly("a", "b");
        assertThat(send(RawTopic.BID_REQUESTS, null, "{}", log).report().get(0))
                .contains("line 1", "a wrapper", "Request");
    }

    @Test
    void skippedKeysAreNamedAndPathsWithoutAColumnAreSuggestedByFrequency() throws IOException {
        Sending sending = send(
                RawTopic.BID_REQUESTS,
                null,
                "{'bid_requests':[{'name':'t','from':'imp.ext.tid','type':'string'}]}",
                """
                {'id':'a','imp':[{'ext':{'tid':'t','gpid':'g'}},{'ext':{'gpid':'h'}}],'vendor':{'fee':1},'user':{'buyeruid':'u'}}
                {'id':'b','imp':[{'ext':{'gpid':'g'}}],'vendor':{'fee':0.5},'regs':{'coppa':0}}
                {'id':'c','imp':[{'ext':{'gpid':'g'}}],'bcat':['x']}
                """);

        assertThat(sending.summary()).contains("skipped: imp.ext.gpid, vendor. ");
        assertThat(sending.suggestions())
                .map(line -> line.replace('"', '\''))
                .containsExactly(
                        "{'name':'imp_ext_gpid','from':'imp.ext.gpid','type':'string'}, // in 3 of 3",
                        "{'name':'vendor_fee','from':'vendor.fee','type':'decimal'}, // in 2 of 3",
                        "{'name':'user_buyeruid','from':'user.buyeruid','type':'string','pii':'id'}, // in 1 of 3",
                        "{'name':'bcat','from':'bcat','type':'string[]'}, // in 1 of 3");
        assertThat(DeclaredColumns.parse("{\"bid_requests\":[" + String.join("\n", sending.suggestions()) + "\n]}")
                        .of(Dataset.BID_REQUESTS))
                .hasSize(4);
    }

    @ParameterizedTest
    @CsvSource({"0a016112030a0131, a", "080a016112030a0131080a016212030a0131, a b", "0a0a0361616112030a0131, aaa"})
    void protobufIsOneMessageOrManyAfterTheirLengths(String hex, String ids) throws IOException {
        Feed feed = new Feed(RawTopic.BID_REQUESTS, null, null, null, DeclaredColumns.NONE, false, null);
        assertThat(send(feed, HexFormat.of().parseHex(hex)).values("request_id"))
                .containsExactly(ids.split(" "));
    }

    @Test
    void theExampleColumnsAreValid() {
        assertThat(Feed.read(Path.of("../../config/example-columns.json"), DeclaredColumns::parse)
                        .of(Dataset.BID_REQUESTS))
                .hasSize(3);
    }
}
