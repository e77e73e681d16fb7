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
