package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.provision.connector.Scaffold;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** No stored object may hold an erased person. The first on the shared stack, because it looks at whole tables. */
@Order(1)
class ErasureSuite extends OnSharedStack {
    private static final String USER = "ann-4711";
    private static final String DEVICE = "6d92078a-8246-4ba4-ae5b-76104861e7dc";
    private static final String MONEY = """
            SELECT impression_id, campaign_id, spend_usd FROM db.impressions
            UNION ALL SELECT conversion_id || attribution, campaign_id, revenue_usd FROM db.conversions""";

    private final long start = System.currentTimeMillis() - 60_000;

    private void send(String topic, int second, String fields) {
        stack.produce(
                topic, ("{'event_timestamp':" + (start + second * 1_000L) + "," + fields + "}").replace('\'', '"'));
    }

    /** The impression names no user, and the conversion no click. */
    private void funnel(String id, String user, String device) {
        send(
                "bid-requests",
                0,
                "'id':'%s','imp':[{}],'user':{'id':'%s'},'device':{'ifa':'%s','ip':'203.0.113.9','geo':{'lat':1.5}}"
                        .formatted(id, user, device));
        send(
                "impressions",
                1,
                "'impression_id':'%s','request_id':'%s','win_price':2,'win_currency':'EUR','campaign_id':'c'"
                        .formatted(id, id));
        send(
                "clicks",
                2,
                "'click_id':'%s','impression_id':'%s','click_url':'https://a.example/?utm_id=%s'"
                        .formatted(id, id, user));
        send("tracking-events", 2, "'event_id':'%s','event_type':'START','user_id':'%s'".formatted(id, user));
        send("conversions", 3, "'conversion_id':'%s','user_id':'%s','amount':10,'currency':'USD'".formatted(id, user));
        send("clicks", 4, "'user_id':'%s','device':'%s'".formatted(user, device));
    }

    /** In a table of the user's own, with the person in nested records. */
    private void landAnOrder() throws IOException {
        byte[] order = AvroMessages.of(
                stack,
                "orders",
                AvroMessages.schema("""
                        {'type':'record','name':'Change','fields':[{'name':'after','type':{'type':'record','name':'Order','fields':[
                          {'name':'customer','type':'string','pii':'id'},{'name':'total','type':'int'},
                          {'name':'at','type':{'type':'long','logicalType':'timestamp-millis'}},
                          {'name':'lines','type':{'type':'array','items':{'type':'record','name':'Line','fields':[
                            {'name':'sku','type':'string'},{'name':'gift_for','type':{'type':'map','values':'string'},'pii':'email'}]}}}]}}]}"""),
                "{'after':{'customer':'%s','total':49,'at':1,'lines':[{'sku':'shoe','gift_for':{'%s':'x'}}]}}"
                        .formatted(USER, USER));
        Path connector = Files.writeString(
                folder.resolve("orders.json"),
                Scaffold.json(
                        "orders",
                        "orders",
                        "db.orders",
                        stack.with(deployment ->
                                deployment.registry().versions("orders-value").get(0))));
        stack.bidlake("apply", connector).ok();
        stack.produce("orders", List.of(order));
        stack.awaitLines("SELECT length(after.customer) FROM db.orders", "67");
    }

    private void voidAndReconcile() {
        stack.bidlake("void", "impressions", "a", "--note=Refunded").ok();
        stack.query("INSERT INTO db.clicks SELECT * FROM db.clicks WHERE click_id = 'a'");
        // For its tags.
        Matcher undo = Pattern.compile("bidlake undo \\S+")
                .matcher(stack.bidlake("maintain", "--reconcile").ok().out());
        assertThat(undo.find()).isTrue();
        assertThat(stack.bidlake("erase", "--user-id", USER, "--dry-run").ok().out())
                .contains(undo.group() + " impossible");
    }

    @Test
    void noObjectHoldsAnErasedPersonAndTheBillStays() throws IOException {
        Stack.assumeTrino();
        funnel("a", USER, DEVICE);
        funnel("b", "bob-815", "bobs-device");
        // Settlement copies the row that it corrects into its journal.
        send(
                "impressions",
                5,
                "'impression_id':'again','request_id':'a','user_id':'" + USER + "','win_price':1,'campaign_id':'c'");
        stack.awaitLines("SELECT count(*) FROM db.impressions", "3");
        send("bid-responses", 0, "'id':'a','seatbid':[{'bid':[{'price':3,'cid':'c','crid':'late'}]}]");
        landAnOrder();
        stack.bidlake("settle").ok();
        voidAndReconcile();
        List<String> money = stack.lines(MONEY);
        String[] pseudonyms = stack.lines(
                        "SELECT substr(id, 4, 12) FROM db.bid_requests, UNNEST(ARRAY[user_id, device_ifa]) ids (id) WHERE request_id = 'a'")
                .toArray(String[]::new);
        stack.with(deployment -> {
            Table clicks = deployment.catalog().loadTable(TableIdentifier.parse("db.clicks"));
            clicks.manageSnapshots()
                    .createTag("audit", clicks.currentSnapshot().snapshotId())
                    .commit();
            return null;
        });
        assertThat(money).contains("aLAST_CLICK|c|10");
        assertThat(StoredObjects.holding(stack, pseudonyms))
                .isNotEmpty()
                .noneMatch(file -> file.toString().contains("settlement_journal"));
        assertThat(StoredObjects.holding(stack, USER))
                .anyMatch(file -> file.toString().contains("rejected_events"));

        Path ids = Files.writeString(folder.resolve("ids.csv"), "ifa\r\n" + DEVICE.toUpperCase(Locale.ROOT) + "\r\n");
        new TrinoQueries(stack).killAt("UPDATE \"db\".\"clicks\"", "erase", "--from", ids);
        assertThat(stack.bidlake("erase", "--from", ids).ok().out())
                .contains("Cleared 2 rows of db.impressions.", "of db.tracking_events.", "Dropped the tag audit")
                .doesNotContainIgnoringCase(DEVICE);

        assertThat(StoredObjects.holding(stack, pseudonyms)).isEmpty();
        assertThat(StoredObjects.holding(stack, USER, DEVICE)).isEmpty();
        assertThat(stack.lines("SELECT request_id, length(user_id), device_ip, device_geo_lat FROM db.bid_requests"))
                .containsExactlyInAnyOrder("a|null|null|null", "b|67|203.0.113.0|1.5");
        assertThat(
                        stack.lines(
                                "SELECT after.customer, after.total, after.lines[1].gift_for, after.lines[1].sku FROM db.orders"))
                .containsExactly("null|49|null|shoe");
        assertThat(stack.count("quarantine.rejected_events WHERE from_utf8(payload) LIKE '%bob-815%'"))
                .isOne();

        send("clicks", 9, "'click_id':'replayed','user_id':'" + USER + "'");
        stack.awaitLines("SELECT length(user_id) FROM db.clicks WHERE click_id = 'replayed'", "67");
        assertThat(stack.bidlake("maintain").ok().out()).contains("Erased 1 more rows of db.clicks.");
        assertThat(stack.lines("SELECT click_id FROM db.clicks WHERE user_id IS NOT NULL"))
                .containsExactly("b");
        assertThat(stack.lines(MONEY)).containsExactlyInAnyOrderElementsOf(money);
        stack.bidlake("verify").ok();

        stack.query("UPDATE db.clicks SET user_id = 'old' || substr(user_id, 3) WHERE click_id = 'b'");
        assertThat(stack.bidlake("erase", "--user-id", "bob-815").err()).contains("--key old=FILE");
        assertThat(stack.bidlake(
                                "erase",
                                "--user-id",
                                "bob-815",
                                "--key",
                                "old=" + stack.home().resolve("secrets/pseudonym-key"))
                        .ok()
                        .out())
                .contains("Cleared 1 row of db.clicks.");
    }
}
