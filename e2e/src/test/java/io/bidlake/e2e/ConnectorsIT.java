package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import io.bidlake.services.connect.ConnectApi;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

@Order(6)
class ConnectorsIT extends OnSharedStack {
    private String state(String connector) {
        return stack.with(deployment -> Optional.ofNullable(
                        deployment.connect().connectors().get(connector))
                .map(ConnectApi.Connector::state)
                .orElse("ABSENT"));
    }

    private void awaitState(String connector, String state) {
        Stack.eventually().until(() -> state(connector), state::equals);
    }

    private void delete(String connector) {
        stack.shell()
                .run("curl", "-fsS", "-X", "DELETE", stack.url(Service.CONNECT) + "/connectors/" + connector)
                .ok();
    }

    @Test
    void theCurlWalkthroughDoesWhatItSays() throws IOException {
        Stack.assumeTrino();
        Iterator<String> steps = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(Shell.ROOT.resolve("docs/connectors.md")))
                .results()
                .map(block -> block.group(1)
                        .replace("localhost:8083", stack.url(Service.CONNECT))
                        .replace("localhost:8081", stack.url(Service.REGISTRY)))
                .iterator();
        Supplier<String> next =
                () -> stack.shell().run("sh", "-ec", steps.next()).ok().out();
        try {
            assertThat(next.get()).as("deploy").contains("\"name\":\"bid-requests\"");
            assertThat(next.get()).as("status").contains("\"state\"");
            awaitState("bid-requests", "RUNNING");
            assertThat(next.get()).as("edit").contains("\"transforms.truncate.ipv4.prefix\":\"16\"");
            next.get();
            awaitState("bid-requests", "PAUSED");
            stack.produce("bid-requests", "{\"id\":\"walkthrough\",\"imp\":[{}],\"device\":{\"ip\":\"203.0.113.77\"}}");
            next.get();
            stack.awaitLines("SELECT device_ip FROM db.bid_requests WHERE request_id = 'walkthrough'", "203.0.0.0");

            int schemaId = Json.parse(next.get()).path("id").asInt();
            Schema evolved = stack.with(deployment -> deployment.registry().schema(schemaId));
            stack.produce(
                    "clicks",
                    List.of(
                            AvroMessages.of(
                                    stack,
                                    "clicks",
                                    evolved,
                                    "{'click_id':{'string':'walkthrough'},'placement':{'string':'top'},'email':{'string':'a@b.example'}}")));
            stack.awaitLines("SELECT count(*) FROM db.clicks WHERE click_id = 'walkthrough'", "1");
            assertThat(stack.lines(
                            "SELECT placement, substr(email, 1, 3) FROM db.clicks WHERE click_id = 'walkthrough'"))
                    .containsExactly("top|k1:");
            assertThat(steps.hasNext()).isFalse();
        } finally {
            assertThat(stack.bidlake("apply").ok().out()).contains("transforms.truncate.ipv4.prefix: 16 -> (not set)");
        }
    }

    @Test
    void poisonIsDeadLetteredAndReportedAndTheTaskCarriesOn() {
        Stack.assumeTrino();

        Schema foreign = AvroMessages.schema(
                "{'type':'record','name':'Foreign','fields':[{'name':'request_id','type':'string'},{'name':'source_offset','type':'string'}]}");
        stack.produce("normalized.no_bids", "not Avro");
        stack.produce("bid-responses", "{\"id\":\"poison-after\",\"nbr\":1}");
        stack.awaitLines("SELECT request_id FROM db.no_bids WHERE request_id LIKE 'poison-%'", "poison-after");
        stack.produce(
                "normalized.no_bids",
                List.of(AvroMessages.of(stack, "foreign", foreign, "{'request_id':'r','source_offset':'x'}")));

        Shell.Result status = Stack.eventually()
                .until(
                        () -> stack.bidlake("status"),
                        result -> result.out().contains("DEAD LETTERS: 2 in dead-letters.no-bids"));
        assertThat(status.exitCode()).isOne();
        assertThat(state("no-bids")).isEqualTo("RUNNING");

        assertThat(stack.bidlake("dead-letters", "--discard").ok().out()).contains("2 dead letters discarded");
        // The second ended its partition, and must not count as unread now that it is gone.
        assertThat(stack.bidlake("status").out())
                .containsPattern("connector no-bids +\\w+ +0 +0\\b")
                .doesNotContain("DEAD LETTERS");
    }

    @Test
    void applyRefusesWhatPlanFaults() throws IOException {
        Path faulty = editedCopy(
                "bid-responses",
                "\"transforms.pseudonymize.tags\"",
                "\"transforms.pseudonymize.fields\": \"creative_w\", \"transforms.pseudonymize.tags\"");

        Shell.Result plan = stack.bidlake("plan", "--live", faulty);
        Shell.Result apply = stack.bidlake("apply", faulty);

        assertThat(List.of(plan.exitCode(), apply.exitCode())).containsOnly(1);
        assertThat(plan.out())
                .contains("With normalized.bid_responses partition", "partitioned by day(event_timestamp)");
        assertThat(List.of(plan.out(), apply.err()))
                .allMatch(text -> text.contains(
                        "column creative_w of db.bid_responses is int, and the connector would write string"));
        assertThat(stack.bidlake("plan").ok().out()).endsWith("nothing to change.\n");
    }

    @Test
    void aScaffoldedDataSetLandsAndTakesANewPartitionSpec() throws IOException {
        Stack.assumeTrino();
        Schema order = AvroMessages.schema("""
                {'type':'record','name':'Order','fields':[{'name':'placed','type':{'type':'long','logicalType':'timestamp-micros'}},{'name':'shop','type':'string'},
                  {'name':'lines','type':{'type':'array','items':{'type':'record','name':'Line','fields':[{'name':'buyer','type':'string','pii':'id'},{'name':'count','type':'int'}]}}}]}""");
        byte[] message = AvroMessages.of(
                stack,
                "orders",
                order,
                "{'placed':1768073400123456,'shop':'north','lines':[{'buyer':'ann','count':2}]}");
        stack.produce("orders", List.of(message));
        Path connector = folder.resolve("orders.json");
        stack.bidlake("scaffold", "orders-value", "--table=shop.orders", "-o", connector)
                .ok();
        stack.bidlake("apply", connector).ok();
        try {
            stack.awaitLines(
                    "SELECT placed, lines[1].count, substr(lines[1].buyer, 1, 3) FROM shop.orders",
                    "2026-01-10 19:30:00.123000 UTC|2|k1:");

            Files.writeString(connector, Files.readString(connector).replace("day(placed)", "month(placed),shop"));
            assertThat(stack.bidlake("apply", connector).ok().out())
                    .contains("partition new data by [month(placed), shop] instead of [day(placed)]");
            stack.produce("orders", List.of(message));

            stack.awaitLines("SELECT partition.shop FROM shop.\"orders$files\"", "null", "north");
        } finally {
            delete("shop-orders");
        }
    }

    @Test
    void theArchiveKeepsRawBytes() throws IOException {
        Stack.assumeTrino();
        long offset = stack.ends(List.of("clicks")).get(new TopicPartition("clicks", 0));
        stack.produce("clicks", Arrays.asList(new byte[] {0, -1, 10, 7}, null));
        String json = Files.readString(Shell.ROOT.resolve("connectors/optional/raw-archive.json"));
        stack.bidlake(
                        "apply",
                        file(
                                "archive.json",
                                json.replaceFirst("\"topics\": \"[^\"]+\"", "\"topics\": \"clicks\"")
                                        .replace("\"30000\"", "\"2000\"")))
                .ok();
        try {
            stack.awaitLines(
                    "SELECT to_hex(payload) FROM quarantine.raw_messages WHERE source_partition = 0 AND source_offset >= "
                            + offset,
                    "00FF0A07",
                    "null");
        } finally {
            delete("raw-archive");
        }
    }
}
