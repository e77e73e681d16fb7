package io.bidlake.openrtb;

import static io.bidlake.openrtb.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Column;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeclaredColumnsTest {
    private final Fixture job = new Fixture();

    private void declare(String columns) {
        job.withColumns("{'bid_requests':[" + columns + "]}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            imp.ext.gpid           | string    | 'imp':[{'ext':{'gpid':'a'}},{},{'ext':{'gpid':7}}]   | a, null, 7
            imp.ext.a.b            | long      | 'imp':[{'ext':{'a':{'b':'9007199254740993'}}},{'ext':{'a':{'b':1.5}}},{'ext':3}] | 9007199254740993, null, null
            imp.ext.a              | boolean   | 'imp':[{'ext':'{\\'a\\':1}'},{'ext':{'a':false}},{'ext':{'a':{}}}] | true, false, null
            ext.fee                | decimal   | 'imp':[{},{}],'ext':{'fee':-0.1}                     | -0.1, -0.1
            ext.at                 | timestamp | 'imp':[{}],'ext':{'at':'2026-01-10T19:30:00Z'}       | 1768073400000
            user.data.segment.id   | string[]  | 'imp':[{}],'user':{'data':[{'segment':[{'id':'a'},{'id':'b'}]},{'segment':{'id':'c'}}]} | [a, b, c]
            bcat                   | string    | 'imp':[{}],'bcat':['x','y']                          | x
            imp.video.minduration  | double    | 'imp':[{'video':{'minduration':5}}]                  | 5.0
            imp.native.request.ver | string    | 'imp':[{'native':{'request':'{\\'ver\\':\\'1.2\\'}'}}] | 1.2
            """)
    void eachRowGetsTheValueAtItsPath(String from, String type, String fields, String expected) {
        declare("{'name':'mine','from':'" + from + "','type':'" + type + "'}");
        assertThat(String.join(", ", job.values(RawTopic.BID_REQUESTS, json("{'id':'r'," + fields + "}"), "mine")))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'type':'record','name':'E','fields':[{'name':'mail','type':'string'}]} | {'mail':'m'}      | ext_mail
            {'type':'map','values':'string'}                                        | {'mail':'m'}      | ext
            'string'                                                                | '{\\'mail\\':\\'m\\'}' | ext
            """)
    void avroFillsItTooAndTheWritersOwnColumnTakesTheTag(String type, String value, String carried) {
        job.withColumns("{'clicks':[{'name':'mine','from':'ext.mail','type':'string','pii':'id'}]}");
        byte[] click = job.avro(
                "{'type':'record','name':'C','fields':[{'name':'click_id','type':'string'},{'name':'ext','type':" + type
                        + "}]}",
                "{'click_id':'c','ext':" + value + "}");

        assertThat(job.values(RawTopic.CLICKS, click, "mine")).containsExactly("m");
        assertThat(List.of("mine", carried))
                .allSatisfy(name -> assertThat(job.rowSchema(RawTopic.CLICKS, click)
                                .getField(name)
                                .getProp("pii"))
                        .isEqualTo("id"));
    }

    @ParameterizedTest
    @CsvSource({
        "user.buyeruid,id",
        "User.Buyer_UID,id",
        "user.ext.eids.uids.id,id",
        "user.customdata.x,id",
        "user.geo.zip,geo",
        "device.ipv6,ip",
        "device.os,"
    })
    void aPathThatIsPersonalStaysTagged(String from, String tag) {
        declare("{'name':'mine','from':'" + from + "','type':'string'}");
        assertThat(job.rowSchema(RawTopic.BID_REQUESTS, json("{'id':'r','imp':[{}]}"))
                        .getField("mine")
                        .getProp("pii"))
                .isEqualTo(tag);
    }

    @Test
    void aTagOnAPathHoldsForAllItsColumns() {
        declare(
                "{'name':'a','from':'ext.mail','type':'string'},{'name':'b','from':'ext.mail','type':'string','pii':'id'}");
        assertThat(job.rowSchema(RawTopic.BID_REQUESTS, json("{'id':'r','imp':[{}]}"))
                        .getField("a")
                        .getProp("pii"))
                .isEqualTo("id");
    }

    @Test
    void aColumnKeepsItsNameAndTagUnderAnotherPathButNotUnderAnotherType() {
        byte[] request = json("{'id':'r','imp':[{}],'a':1,'b':2}");
        declare("{'name':'mine','from':'a','type':'string','pii':'id'}");
        assertThat(job.values(RawTopic.BID_REQUESTS, request, "mine")).containsExactly("1");
        declare("{'name':'mine','from':'b','type':'string'}");
        assertThat(job.values(RawTopic.BID_REQUESTS, request, "mine")).containsExactly("2");
        assertThat(job.rowSchema(RawTopic.BID_REQUESTS, request)
                        .getField("mine")
                        .getProp("pii"))
                .isEqualTo("id");
        declare("{'name':'mine','from':'b','type':'long'}");
        assertThat(job.values(RawTopic.BID_REQUESTS, request, "mine", "mine_2")).containsExactly("null 2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'requests':[]}                                                    | is not one of
            {'clicks':[{'name':'cost','from':'a','type':'string'}]}            | clicks: column 1: the table has a column cost already
            {'clicks':[{'name':'A b','from':'a','type':'string'}]}             | name must be
            {'clicks':[{'name':'a','form':'a','type':'string'}]}               | form
            {'clicks':[{'name':'a','from':'a','type':'money'}]}                | type must be
            {'clicks':[{'name':'a','from':'a','type':'string','pii':true}]}    | pii must be
            {'bid_requests':[{'name':'a','from':'imp[0].id','type':'string'}]} | without array positions
            {'bid_requests':[{'name':'a','from':'device.geo','type':'string'}]} | is an object
            {'no_bids':[{'name':'a','from':'seatbid.bid.id','type':'string'}]} | a no-bid has no
            {'clicks':[{'name':'a'                                             | not valid JSON at line 1
            """)
    void aMistakeIsNamed(String file, String message) {
        assertThatThrownBy(() -> job.withColumns(file)).hasMessageContaining(message);
    }

    @Test
    void theExchangeComesFromTheUsersPathOrElseTheHeader() {
        Fixture own = new Fixture().withColumns("{'clicks':[{'name':'exchange','from':'ext.ssp','type':'string'}]}");

        assertThat(Stream.of("{'click_id':'c','ext':{'ssp':'own'}}", "{'click_id':'c'}")
                        .map(click -> own.normalize(new RawMessage(
                                RawTopic.CLICKS, "clicks", 0, 0, Fixture.NOW, false, "header", Fixture.json(click))))
                        .map(outcome -> ((Outcome.Accepted) outcome).rows().get(0))
                        .map(row -> row.get(Column.EXCHANGE) + " " + row.get(Column.OWN_COLUMNS)))
                .containsExactly("own [click_id, exchange]", "header [click_id, exchange]");
    }
}
