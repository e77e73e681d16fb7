package io.bidlake.openrtb;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.EncodedRow;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.avro.Schema;

/** Jazzer's target: whatever the bytes, they end as rows or as a reject that can be written. The first picks the topic, and whether it has a mapping. */
public final class NormalizerFuzzer {
    private static final String COLUMNS = """
            {'bid_requests':[{'name':'a','from':'imp.ext.a.b','type':'decimal[]'},{'name':'b','from':'user.customdata.x','type':'timestamp'},
                             {'name':'c','from':'device.geo.lat','type':'long'},{'name':'d','from':'imp.native.request.ver','type':'double'}],
             'clicks':[{'name':'a','from':'tags.k','type':'boolean'},{'name':'b','from':'any','type':'string'},{'name':'c','from':'sum','type':'decimal'}]}""";
    private static final Fixture JOB = new Fixture()
            .withColumns(COLUMNS)
            .withRules(
                    "{'rules':[{'name':'r','terms':['a b'],'domains':['x.example'],'categories':['IAB1'],'private_addresses':true}]}");
    private static final Fixture MAPPED_JOB = new Fixture().withColumns(COLUMNS).withMappings("""
            {'bid-requests':{'price_unit':'micros','time_zone':'America/Chicago'},'bid-responses':{'price_per':'event'},
             'impressions':{'fields':{'win_price':['multiplier','a.b'],'ts':'region'},'price_unit':'micros','time_zone':'Asia/Kolkata'},
             'clicks':{'only':{'test':[0,1]},'defaults':{'cost':1}},'conversions':{'message':['imp','region']}}""");
    private static final Schema ODD_WRITER = new Schema.Parser().parse("""
            {'type':'record','name':'Odd','fields':[{'name':'event_id','type':['string','long','bytes','float']},
              {'name':'imp','type':['Odd',{'type':'array','items':['null','Odd','string']}]},{'name':'ts','type':{'type':'long','logicalType':'timestamp-micros'}},
              {'name':'cost','type':{'type':'fixed','name':'F','size':4,'logicalType':'decimal','precision':9,'scale':2}},
              {'name':'tags','type':{'type':'map','values':['null','double']}},{'name':'kind','type':{'type':'enum','name':'K','symbols':['A']}},
              {'name':'days','type':{'type':'array','items':{'type':'int','logicalType':'date'}}},{'name':'any','type':['null','bytes','int']},
              {'name':'sum','type':{'type':'bytes','logicalType':'decimal','precision':60,'scale':3}}]}""".replace('\'', '"'));

    static {
        for (Fixture job : List.of(JOB, MAPPED_JOB)) {
            Arrays.stream(RawTopic.values()).forEach(topic -> job.register(topic.schema()));
            job.register(ODD_WRITER);
        }
    }

    private NormalizerFuzzer() {}

    /** Writes the seeds into the folder. */
    public static void main(String[] args) throws IOException {
        Path corpus = Files.createDirectories(Path.of(args[0]));
        for (byte[] seed : seeds()) {
            Files.write(corpus.resolve("seed-" + UUID.nameUUIDFromBytes(seed)), seed);
        }
    }

    /** Loads the classes, which under instrumentation takes longer than one input may. */
    public static void fuzzerInitialize() {
        seeds().forEach(NormalizerFuzzer::outcomeOf);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length > 0) {
            outcomeOf(input);
        }
    }

    static Outcome outcomeOf(byte[] input) {
        RawTopic topic = RawTopic.values()[(input[0] & 0x7f) % RawTopic.values().length];
        Fixture job = input[0] < 0 ? MAPPED_JOB : JOB;
        RawMessage message = new RawMessage(
                topic, topic.topic(), 0, 0, Fixture.NOW, false, null, Arrays.copyOfRange(input, 1, input.length));
        Outcome outcome = job.normalize(message);
        List<EncodedRow> rows = outcome instanceof Outcome.Accepted accepted
                ? accepted.encoded()
                : List.of(((Outcome.Rejected) outcome)
                        .toRow(job.layouts(), message)
                        .encode());
        assertThat(rows)
                .isNotEmpty()
                .allMatch(row ->
                        job.layouts().decode(row).get(Column.SOURCE_OFFSET).equals(0L));
        return outcome;
    }

    static List<byte[]> seeds() {
        Random random = new Random(1);
        List<byte[]> seeds = new ArrayList<>();
        for (RawTopic topic : RawTopic.values()) {
            List<byte[]> messages = new ArrayList<>(
                    List.of(
                            JOB.avro(
                                    ODD_WRITER.toString(),
                                    "{'event_id':{'long':7},'imp':{'array':[]},'ts':1,'cost':'abcd','tags':{'k':null},'kind':'A','days':[1],'any':{'int':1},'sum':'a'}")));
            for (int count = 0; count < 10; count++) {
                RandomEvent event = RandomEvent.of(topic, random);
                messages.addAll(List.of(event.json(), JOB.avro(topic.schema(), event.avro())));
            }
            messages.add(Fixture.gzip(messages.get(1)));
            messages.add(
                    Fixture.json(
                            "{'id':'r','event_id':'e','ts':'2026-01-10 19:29:00','region':'{\\'a\\':1e3}','imp':[{'ext':{'a':[{'b':'1'}]}}],'user':{'customdata':'{\\'x\\':20260110}'}}"));
            for (int count = 0; count < 5 && !topic.isFlat(); count++) {
                messages.add(RandomAuction.of(topic, random).protobufBytes());
            }
            for (byte[] message : messages) {
                IntStream.of(topic.ordinal(), topic.ordinal() | 0x80)
                        .forEach(first -> seeds.add(ByteBuffer.allocate(message.length + 1)
                                .put((byte) first)
                                .put(message)
                                .array()));
            }
        }
        return seeds;
    }
}
