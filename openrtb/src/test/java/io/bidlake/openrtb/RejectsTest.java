package io.bidlake.openrtb;

import static io.bidlake.openrtb.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.RegistryException;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.wire.WireFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RejectsTest {
    private final Fixture job = new Fixture();

    private void check(RawTopic topic, byte[] message, RejectReason reason, String detail) {
        Outcome.Rejected rejected = job.reject(topic, message);

        assertThat(rejected.reason()).isEqualTo(reason);
        assertThat(rejected.detail()).contains(detail);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            BID_REQUESTS  | ""                                         | MALFORMED     | empty
            BID_REQUESTS  | {'id':'r',}                                | MALFORMED     | line 1, column 12
            BID_REQUESTS  | [1]                                        | MALFORMED     | not a JSON object
            BID_REQUESTS  | {'id':'r','imp':[{}]}{}                    | MALFORMED     | more follows
            BID_REQUESTS  | {'id':' ','imp':[{}]}                      | MISSING_FIELD | id is missing
            BID_REQUESTS  | {'id':'r','imp':[]}                        | MISSING_FIELD | imp
            BID_REQUESTS  | {'id':{},'imp':[{}]}                       | INVALID_VALUE | id cannot be read
            BID_REQUESTS  | {'id':'r','imp':[7]}                       | INVALID_VALUE | imp 1
            BID_REQUESTS  | {'openrtb':{'ver':'3.0','request':{'id':'r'}}} | MISSING_FIELD | it is OpenRTB 3.0
            BID_REQUESTS  | {'id':'r','seatbid':[]}                    | MISSING_FIELD | it belongs in bid-responses
            BID_REQUESTS  | {'log':{'Request':{'id':'r','imp':[{}]}}}  | MISSING_FIELD | log.Request
            BID_RESPONSES | {'id':'r','imp':[{'id':'1'}]}              | INVALID_VALUE | it belongs in bid-requests
            BID_RESPONSES | {'id':'r','response':{'id':'r','seatbid':[]}} | INVALID_VALUE | it is a wrapper
            IMPRESSIONS   | {'impression_id':'i','ts':'2026-01-10-10-15'} | INVALID_VALUE | event_timestamp cannot be read
            IMPRESSIONS   | {'impression_id':'i','ts':260110192900}    | INVALID_VALUE | event_timestamp cannot be read
            CONVERSIONS   | {'click_id':'c','impression_id':'i'}       | MISSING_FIELD | it belongs in clicks
            TRACKING_EVENTS | {'event_id':'e'}                         | MISSING_FIELD | event_type is missing
            TRACKING_EVENTS | {'event_id':'e','event_type':'pause'}    | INVALID_VALUE | event_type must be one of [START,
            CONVERSIONS   | {'event_type':'start','event_id':''}       | MISSING_FIELD | it belongs in tracking-events
            IMPRESSIONS   | {'impression_id':'null'}                   | MISSING_FIELD | impression_id is a placeholder
            IMPRESSIONS   | {'impression_id':'i','ts':'2026-02-30T00:00:00Z'} | INVALID_VALUE | event_timestamp cannot be read
            IMPRESSIONS   | {'impression_id':'i','ts':'01/10/2026 19:29'} | INVALID_VALUE | event_timestamp cannot be read
            IMPRESSIONS   | {'impression_id':'i','ts':'2026-01-10 13:29 CST'} | INVALID_VALUE | event_timestamp cannot be read
            IMPRESSIONS   | {'impression_id':'i','ts':202613101929}    | INVALID_VALUE | event_timestamp cannot be read
            IMPRESSIONS   | {'impression_id':'i','received_at':0}      | INVALID_VALUE | received_at cannot be read
            BID_RESPONSES | {'id':'r','seatbid':[{'bid':[{},{'price':-1}]}]} | MISSING_FIELD | price is missing in bid 1
            BID_RESPONSES | {'id':'r','seatbid':[{'bid':[{'price':'x'}]}]}  | INVALID_VALUE | price cannot be read
            BID_RESPONSES | {'id':'r','seatbid':[{'bid':'x'}]}         | INVALID_VALUE | seatbid.bid
            IMPRESSIONS   | {'impression_id':'i','win_price':-1}       | INVALID_VALUE | win_price
            IMPRESSIONS   | {'impression_id':'i','win_price':NaN}      | INVALID_VALUE | win_price
            IMPRESSIONS   | {'impression_id':'i','win_price':'NaN'}    | INVALID_VALUE | win_price
            IMPRESSIONS   | {'impression_id':'i','win_price':1e12}     | INVALID_VALUE | win_price
            IMPRESSIONS   | {'impression_id':'i','win_price':1e999999999999} | INVALID_VALUE | win_price
            CLICKS        | {'click_id':'c','cost':'0,25 €'}           | INVALID_VALUE | without a unit
            CONVERSIONS   | {'conversion_id':'c','amount':'(80.00)'}   | INVALID_VALUE | without a unit
            CONVERSIONS   | {'conversion_id':'c','amount':'1,250'}     | INVALID_VALUE | a fraction or a thousand
            CONVERSIONS   | {'conversion_id':'1.23457E+15'}            | INVALID_VALUE | a spreadsheet
            CLICKS        | {'impression_id':'i'}                      | MISSING_FIELD | click_id
            CLICKS        | {'click_id':'c','ts':1760297399999}        | TOO_LATE      | 7776000 s
            """)
    void namesTheReasonAndThePlace(RawTopic topic, String message, RejectReason reason, String detail) {
        check(topic, json(message), reason, detail);
    }

    @Test
    void backfillIsLateButNeverTooLate() {
        Outcome outcome = job.normalize(new RawMessage(
                RawTopic.CLICKS,
                "clicks",
                0,
                0,
                Fixture.NOW,
                true,
                null,
                json("{'click_id':'c','ts':'2020-01-01T00:00:00Z'}")));

        assertThat(((Outcome.Accepted) outcome).rows().get(0).get(Column.IS_LATE))
                .isEqualTo(true);
    }

    static Stream<Arguments> limits() {
        return Stream.of(
                limit(RawTopic.CLICKS, 1 << 20, size -> "{'click_id':'c'" + " ".repeat(size - 16) + "}"),
                limit(
                        RawTopic.CLICKS,
                        64,
                        depth -> "{'click_id':'c','x':" + "[".repeat(depth - 1) + "]".repeat(depth - 1) + "}"),
                limit(RawTopic.CLICKS, 100, digits -> "{'click_id':" + "7".repeat(digits) + "}"),
                limit(RawTopic.CLICKS, 100, length -> "{'click_id':'c','cost':'0." + "7".repeat(length - 2) + "'}"),
                limit(RawTopic.CLICKS, 1_000, length -> "{'click_id':'" + "c".repeat(length) + "'}"),
                limit(RawTopic.CLICKS, 1_000, length -> "{'click_id':'c','campaign_id':'" + "c".repeat(length) + "'}"),
                limit(
                        RawTopic.BID_REQUESTS,
                        19_999,
                        items ->
                                "{'id':'r','imp':[{}],'badv':'" + "a,".repeat(items - 1) + " ".repeat(900_000) + "b'}"),
                limit(RawTopic.BID_REQUESTS, 500, imps -> "{'id':'r','imp':[" + "{},".repeat(imps - 1) + "{}]}"),
                limit(
                        RawTopic.BID_REQUESTS,
                        20_000,
                        objects -> "{'id':'r','imp':[{'pmp':{'deals':[" + "{},".repeat(objects - 3) + "{}]}}]}"),
                limit(
                        RawTopic.BID_REQUESTS,
                        4,
                        imps -> "{'id':'r','site':{'id':'" + "s".repeat(1_000_000) + "'},'imp':["
                                + "{},".repeat(imps - 1) + "{}]}"),
                limit(
                        RawTopic.BID_RESPONSES,
                        1_000,
                        bids -> "{'id':'r','seatbid':[{'bid':[" + "{'price':1},".repeat(bids - 1) + "{'price':1}]}]}"));
    }

    private static Arguments limit(RawTopic topic, int max, IntFunction<String> message) {
        return Arguments.of(topic, max, message);
    }

    @ParameterizedTest(name = "{0} at {1}")
    @MethodSource("limits")
    void aMessageAtALimitPassesAndOnePastItIsTooLarge(RawTopic topic, int max, IntFunction<String> message) {
        assertThat(job.rows(topic, json(message.apply(max)))).isNotEmpty();
        assertThat(job.reject(topic, json(message.apply(max + 1))).reason()).isEqualTo(RejectReason.TOO_LARGE);
    }

    @Test
    void theRejectOfAHugeMessageFitsItsTopic() {
        RawMessage huge = new RawMessage(RawTopic.CLICKS, "clicks", 0, 0, Fixture.NOW, false, null, new byte[20 << 20]);

        Row row = ((Outcome.Rejected) job.normalize(huge)).toRow(job.layouts(), huge);

        assertThat(row.get(Column.PAYLOAD_SIZE)).isEqualTo(20 << 20);
        assertThat(row.encode().framed().length).isBetween(4 << 20, Limit.NORMALIZED_MESSAGE_BYTES - 100_000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'string'                        | e0ffffff0f       | MALFORMED | runs past the end
            'string'                        | 01               | MALFORMED | runs past the end
            {'type':'array','items':'null'} | feffffffffffff7f | MALFORMED | more items than
            ['null','int']                  | 08               | MALFORMED | no branch
            'int'                           | 0200             | MALFORMED | left over
            """)
    void avroLengthsAreNotBelieved(String type, String hex, RejectReason reason, String detail) {
        check(RawTopic.CLICKS, framed("{'name':'x','type':" + type + "}", hex), reason, detail);
    }

    @Test
    void aRecursiveSchemaCannotOverflowTheStack() {
        check(
                RawTopic.CLICKS,
                framed("{'name':'next','type':['null','R']}", "02".repeat(100_000)),
                RejectReason.TOO_LARGE,
                "nesting");
    }

    private byte[] framed(String field, String hex) {
        int id = job.register(new Schema.Parser()
                .parse(("{'type':'record','name':'R','fields':[" + field + "]}").replace('\'', '"')));
        return HexFormat.of().parseHex(HexFormat.of().formatHex(WireFormat.header(id)) + hex);
    }

    @Test
    void anUnknownSchemaIsARejectButAnOutageIsNot(@TempDir Path folder) throws IOException {
        Fixture remote;
        try (RegistryServer server = new RegistryServer(folder, 0)) {
            remote = new Fixture(RegistryClient.failingFast(Map.of("schema.registry.url", server.url())), 0);
            assertThat(remote.reject(RawTopic.CLICKS, WireFormat.header(77)).reason())
                    .isEqualTo(RejectReason.UNKNOWN_SCHEMA);
        }

        assertThatThrownBy(() -> remote.normalize(RawTopic.CLICKS, WireFormat.header(77)))
                .isInstanceOf(RegistryException.class);
    }
}
