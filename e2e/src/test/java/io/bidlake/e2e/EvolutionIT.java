package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(12)
class EvolutionIT extends OnSharedStack {
    private static Schema request(String deviceFields) {
        return AvroMessages.schema("""
                {'type':'record','name':'BidRequest','namespace':'io.bidlake.raw','fields':[
                  {'name':'id','type':['null','string'],'default':null},
                  {'name':'imp','default':null,'type':['null',{'type':'array','items':{'type':'record','name':'Imp','fields':[]}}]},
                  {'name':'device','default':null,'type':['null',{'type':'record','name':'Device','fields':[%s]}]}]}""".formatted(deviceFields));
    }

    private byte[] message(Schema schema, String id, String device) {
        return AvroMessages.of(
                stack,
                "bid-requests",
                schema,
                "{'id':{'string':'" + id + "'},'imp':{'array':[{}]},'device':{'io.bidlake.raw.Device':{" + device
                        + "}}}");
    }

    @Test
    void newFieldsReachTrinoMaskedWhileOldProducersCarryOn() throws Exception {
        Stack.assumeTrino();
        String fields = """
                {'name':'ext_carrier','type':'string','default':''},{'name':'hops','type':'%s','default':0},
                {'name':'serial','type':'string','default':'','pii':'id'},{'name':'gateway','type':'string','default':'','pii':'ip'}""";
        String values = "'ext_carrier':'Acme','serial':'user-1','gateway':'198.18.7.9','hops':";
        stack.produce(
                "bid-requests",
                List.of(
                        message(request(fields.formatted("int")), "evolved-1", values + 3),
                        "{\"id\":\"evolved-2\",\"imp\":[{}],\"user\":{\"id\":\"user-1\"}}".getBytes(UTF_8),
                        message(request(fields.formatted("long")), "evolved-3", values + 5_000_000_000L)));
        String pseudonym = pseudonym("user-1");

        stack.awaitLines("SELECT count(*) FROM db.bid_requests WHERE request_id LIKE 'evolved-%'", "3");

        assertThat(
                        stack.lines(
                                "SELECT request_id, device_ext_carrier, device_hops, device_serial, device_gateway, user_id FROM db.bid_requests WHERE request_id LIKE 'evolved-%'"))
                .containsExactlyInAnyOrder(
                        "evolved-1|Acme|3|" + pseudonym + "|198.18.7.0|null",
                        "evolved-2|null|null|null|null|" + pseudonym,
                        "evolved-3|Acme|5000000000|" + pseudonym + "|198.18.7.0|null");
        assertThatThrownBy(() ->
                        message(request(fields.formatted("int").replace("'ext_carrier'", "'carrier_2'")), "x", ""))
                .hasStackTraceContaining("'device.hops'");
        assertNoRawPersonalDataInAnyTable();
    }

    @Test
    void aLineInColumnsJsonGivesAMaskedColumnAndAMistakeChangesNothing() throws Exception {
        Stack.assumeTrino();
        Path file = stack.shell().script().resolveSibling("config/columns.json");
        String columns =
                "{\"bid_requests\": [{\"name\": \"buyer_uid\", \"from\": \"user.buyeruid\", \"type\": \"%s\"}]}";
        try {
            Files.writeString(file, columns.formatted("string"));
            Stack.eventually().untilAsserted(() -> {
                produceBuyer(Stack.uniqueId("declared"));
                assertThat(
                                stack.lines(
                                        "SELECT count_if(column_name = 'buyer_uid') FROM information_schema.columns WHERE table_schema = 'db' AND table_name = 'bid_requests'"))
                        .containsExactly("1");
            });

            Files.writeString(file, columns.formatted("strong"));
            assertThat(stack.bidlake("plan").out())
                    .contains("FAULT " + file + ": bid_requests: column 1: type must be");
            produceBuyer("declared-last");
            stack.awaitLines(
                    "SELECT buyer_uid FROM db.bid_requests WHERE request_id = 'declared-last'", pseudonym("user-2"));
        } finally {
            Files.writeString(file, "{}");
        }
    }

    private void produceBuyer(String id) {
        stack.produce("bid-requests", "{\"id\":\"" + id + "\",\"imp\":[{}],\"user\":{\"buyeruid\":\"user-2\"}}");
    }

    private String pseudonym(String id) throws Exception {
        Path key = stack.home().resolve("secrets/pseudonym-key");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(key)))
                .isEqualTo("rw-------");
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(Files.readAllBytes(key), "HmacSHA256"));
        return "k1:" + HexFormat.of().formatHex(mac.doFinal(id.getBytes(UTF_8)));
    }

    /** The generator's user ids and full addresses, in any text of any table. */
    private void assertNoRawPersonalDataInAnyTable() {
        String raw = "user-\\d|198\\.1[89]\\.\\d+\\.[1-9]|2001:db8:\\w+:1::";
        List<List<Object>> tables = stack.query("""
                SELECT table_name, array_join(array_agg('json_format(CAST(' || column_name || ' AS json))'), ', ')
                FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
                WHERE table_schema = 'db' AND table_type = 'BASE TABLE' AND data_type LIKE '%varchar%' GROUP BY 1""");

        assertThat(tables)
                .hasSizeGreaterThanOrEqualTo(5)
                .allSatisfy(table -> assertThat(stack.count("db." + table.get(0) + " WHERE regexp_like(concat_ws(' ', "
                                + table.get(1) + "), '" + raw + "')"))
                        .as("%s", table.get(0))
                        .isZero());
        assertThat(stack.lines("SELECT DISTINCT substr(device_ifa, 1, 3) FROM db.bid_requests"))
                .containsExactlyInAnyOrder("k1:", "null");
        assertThat(stack.count("quarantine.rejected_events WHERE regexp_like(from_utf8(payload), '" + raw + "')"))
                .as("where it is unmasked, the search finds it")
                .isPositive();
    }

    @Test
    void restrictedUsersLoseTheirIdsAddressAndCoordinates() {
        Map<String, String> cases = Map.of(
                "coppa",
                "'regs':{'coppa':1}",
                "gdpr",
                "'regs':{'gdpr':1}",
                "consent",
                "'regs':{'gdpr':1}",
                "lmt",
                "'regs':{}",
                "opted-out",
                "'regs':{'us_privacy':'1YYN'}",
                "free",
                "'regs':{'gdpr':0}");
        cases.forEach((name, regs) -> stack.produce(
                "bid-requests",
                ("{'id':'privacy-" + name + "','imp':[{}]," + regs + ",'user':{'id':'u'"
                                + (name.equals("consent")
                                        ? ",'consent':'CQvu8UAQvu8UAACAAAENAAFgAIAAAAAAAAAAAAAAAAAA.IAAA'"
                                        : "")
                                + "},'device':{'ip':'203.0.113.9','ifa':'a','lmt':" + (name.equals("lmt") ? 1 : 0)
                                + ",'geo':{'lat':1.509999,'lon':2.501234,'country':'DEU'}}}")
                        .replace('\'', '"')));

        stack.awaitLines(
                "SELECT request_id, length(user_id), length(device_ifa), device_ip, device_geo_lat, device_geo_lon, device_geo_country FROM db.bid_requests WHERE request_id LIKE 'privacy-%'",
                "privacy-coppa|null|null|null|null|null|DEU",
                "privacy-gdpr|null|null|null|null|null|DEU",
                "privacy-lmt|null|null|null|null|null|DEU",
                "privacy-opted-out|null|null|null|null|null|DEU",
                "privacy-consent|67|67|203.0.113.0|1.5|2.5|DEU",
                "privacy-free|67|67|203.0.113.0|1.5|2.5|DEU");
    }
}
