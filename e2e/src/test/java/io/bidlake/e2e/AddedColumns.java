package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.avro.Schema;

/** A producer whose schemas add columns, some under names that a later release may want for itself. */
final class AddedColumns {
    private static final String AGENT = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0";

    private static final Schema REQUEST = AvroMessages.schema("""
            {'type':'record','name':'BidRequest','namespace':'io.bidlake.raw','fields':[
              {'name':'id','type':['null','string'],'default':null},
              {'name':'imp','default':null,'type':['null',{'type':'array','items':{'type':'record','name':'Imp','fields':[]}}]},
              {'name':'ext_route','type':['null','string'],'default':null}]}""");

    private static final Schema IMPRESSION = AvroMessages.schema("""
            {'type':'record','name':'Impression','namespace':'io.bidlake.raw','fields':[
              {'name':'impression_id','type':['null','string'],'default':null},
              {'name':'campaign_id','type':['null','string'],'default':null},
              {'name':'deal_id','type':['null','string'],'default':null},
              {'name':'user_agent','type':['null','string'],'default':null},
              {'name':'viewability','type':['null','long'],'default':null}]}""");

    private AddedColumns() {}

    /** A request and an impression, whose id is also the impression's campaign. */
    static void send(Stack stack, String id) {
        String request = "{'id':{'string':'%s'},'imp':{'array':[{}]},'ext_route':{'string':'route of %1$s'}}";
        String impression = """
                {'impression_id':{'string':'%s'},'campaign_id':{'string':'%1$s'},'deal_id':{'string':'deal of %1$s'},
                 'user_agent':{'string':'%s'},'viewability':{'long':5000000000}}""";
        stack.produce("bid-requests", List.of(AvroMessages.of(stack, "bid-requests", REQUEST, request.formatted(id))));
        stack.produce(
                "impressions",
                List.of(AvroMessages.of(stack, "impressions", IMPRESSION, impression.formatted(id, AGENT))));
    }

    /** On a home that the release has made. */
    static void awaitFilled(Stack stack, String id, Release release) throws IOException {
        String request = " FROM db.bid_requests WHERE request_id = '" + id + "'";
        String impression = " FROM db.impressions WHERE impression_id = '" + id + "'";
        // The columns cannot be named before the first rows have brought them.
        stack.awaitLines("SELECT count(*)" + request + " UNION ALL SELECT count(*)" + impression, "1", "1");
        assertThat(stack.lines("SELECT ext_route" + request)).containsExactly("route of " + id);
        assertThat(stack.lines("SELECT deal_id, viewability" + impression))
                .containsExactly("deal of " + id + "|5000000000");
        // A release that ships the field only tells bots by it, and makes no column.
        if (!Files.readString(release.root().resolve("schemas/src/main/resources/avro/raw/impressions.avsc"))
                .contains("\"user_agent\"")) {
            assertThat(stack.lines("SELECT user_agent" + impression)).containsExactly(AGENT);
        }
        stack.awaitLines("SELECT sum(impressions) FROM db.metrics_day WHERE campaign_id = '" + id + "'", "1");
    }
}
