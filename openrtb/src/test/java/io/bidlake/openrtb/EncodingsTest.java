package io.bidlake.openrtb;

import static io.bidlake.openrtb.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.openrtb.OpenRtb;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.settings.PlainJson;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EncodingsTest {
    private static final byte[] REQUEST = OpenRtb.BidRequest.newBuilder()
            .setId("r".repeat('{'))
            .addImp(OpenRtb.BidRequest.Imp.newBuilder().setId("1").setBidfloor(0.5))
            .build()
            .toByteArray();
    private static final byte[] RESPONSE = OpenRtb.BidResponse.newBuilder()
            .setId("r")
            .addSeatbid(OpenRtb.BidResponse.SeatBid.newBuilder()
                    .addBid(OpenRtb.BidResponse.SeatBid.Bid.newBuilder()
                            .setId("b")
                            .setImpid("1")
                            .setPrice(2)))
            .build()
            .toByteArray();

    private final Fixture job = new Fixture();

    @Test
    void protobufThatStartsLikeJsonIsToldFromJsonThatStartsLikeProtobuf() {
        assertThat(job.values(RawTopic.BID_REQUESTS, REQUEST, "imp_bidfloor")).containsExactly("0.5");
        assertThat(job.values(RawTopic.BID_REQUESTS, json("\n{'id':'r','imp':[{'bidfloor':2}]}"), "imp_bidfloor"))
                .containsExactly("2");
    }

    @Test
    void protobufThatIsMisplacedCutOrJoinedIsNamed() {
        assertThat(job.reject(RawTopic.BID_RESPONSES, REQUEST).detail()).contains("it belongs in bid-requests");
        assertThat(job.reject(RawTopic.BID_REQUESTS, RESPONSE).detail()).contains("it belongs in bid-responses");
        assertThat(job.reject(RawTopic.BID_REQUESTS, Arrays.copyOf(REQUEST, REQUEST.length - 1))
                        .detail())
                .contains("runs past its end");
        assertThat(job.reject(RawTopic.BID_REQUESTS, joined(REQUEST, REQUEST)).detail())
                .contains("id comes twice");
    }

    @Test
    void theSizeLimitHoldsForWhatGzipExpandsTo() {
        IntFunction<byte[]> click = size -> Fixture.gzip(json("{'click_id':'c'" + " ".repeat(size - 16) + "}"));
        assertThat(job.values(RawTopic.CLICKS, click.apply(1 << 20), "click_id"))
                .containsExactly("c");
        assertThat(job.reject(RawTopic.CLICKS, click.apply((1 << 20) + 1)).reason())
                .isEqualTo(RejectReason.TOO_LARGE);
        assertThat(job.reject(RawTopic.CLICKS, Arrays.copyOf(click.apply(100), 20))
                        .detail())
                .contains("gzip");
    }

    @Test
    void aFrameMayNameProtobufOrComeInAHeader(@TempDir Path folder) throws Exception {
        try (RegistryServer server = new RegistryServer(folder, 0)) {
            Fixture remote = new Fixture(RegistryClient.failingFast(Map.of("schema.registry.url", server.url())), 0);
            byte[] frame = WireFormat.header(register(server, "PROTOBUF", "syntax = \"proto2\";")
                    .get("id")
                    .asInt());
            // The first message of its schema is written as 0, and the second as a list of one index.
            assertThat(remote.values(
                            RawTopic.BID_REQUESTS, joined(frame, joined(new byte[] {0}, REQUEST)), "imp_bidfloor"))
                    .containsExactly("0.5");
            assertThat(remote.values(
                            RawTopic.BID_RESPONSES, joined(frame, joined(new byte[] {2, 2}, RESPONSE)), "bid_price"))
                    .containsExactly("2");

            JsonNode avro = register(
                    server,
                    "AVRO",
                    "{'type':'record','name':'C','fields':[{'name':'click_id','type':'string'}]}".replace('\'', '"'));
            byte[] datum = {2, 'c'};
            byte[] guid =
                    HexFormat.of().parseHex("01" + avro.get("guid").asText().replace("-", ""));
            for (byte[] header : List.of(guid, WireFormat.header(avro.get("id").asInt()))) {
                assertThat(remote.values(RawTopic.CLICKS, WireFormat.withFrame(header, datum), "click_id"))
                        .containsExactly("c");
            }
            guid[1]++;
            assertThat(remote.reject(RawTopic.CLICKS, WireFormat.withFrame(guid, datum))
                            .reason())
                    .isEqualTo(RejectReason.UNKNOWN_SCHEMA);
            assertThat(remote.values(RawTopic.CLICKS, WireFormat.withFrame(guid, json("{'click_id':'j'}")), "click_id"))
                    .containsExactly("j");
        }
    }

    private static JsonNode register(RegistryServer server, String type, String schema) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create(server.url() + "/subjects/" + type + "/versions"))
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(
                        PlainJson.write(Map.of("schemaType", type, "schema", schema))))
                .build();
        return PlainJson.MAPPER.readTree(HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.ofString())
                .body());
    }

    private static byte[] joined(byte[] first, byte[] second) {
        return ByteBuffer.allocate(first.length + second.length)
                .put(first)
                .put(second)
                .array();
    }
}
