package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The example queries, on one small auction whose answers are worked out here. */
@Order(4)
class SqlIT extends OnSharedStack {
    @Test
    void examplesAreRightUnderSeveralImpsAndBidders() throws IOException {
        Stack.assumeTrino();
        stack.produce("bid-requests", """
                {"id":"sql-1","imp":[{"id":"a"},{"id":"b"},{"id":"c"},{"id":"d"}],"site":{"publisher":{"id":"sql-pub"}},"device":{"geo":{"country":"ISL"}}}""");
        stack.produce("bid-responses", """
                {"id":"sql-1","seatbid":[{"seat":"sql-x","bid":[{"id":"1","impid":"a","price":4,"crid":"sql-cr"},{"id":"2","impid":"b","price":6,"crid":"sql-cr"}]}]}""", """
                {"id":"sql-1","seatbid":[{"seat":"sql-y","bid":[{"id":"1","impid":"a","price":2},{"id":"2","impid":"c","price":1}]}]}""");
        stack.produce("impressions", """
                {"impression_id":"sql-i1","request_id":"sql-1","imp_id":"a","bidder_id":"sql-x","bid_id":"1","win_price":2.5,"win_currency":"USD","creative_id":"sql-cr"}""", """
                {"impression_id":"sql-i2","request_id":"sql-1","imp_id":"b","bidder_id":"sql-x","bid_id":"2","win_price":5.5,"win_currency":"USD","creative_id":"sql-cr","multiplier":2}""");
        stack.produce("clicks", "{\"click_id\":\"sql-c1\",\"impression_id\":\"sql-i1\"}");
        stack.produce(
                "tracking-events",
                Stream.of(
                                "'event_type':'start','impression_id':'sql-i1'",
                                "'event_type':'complete','impression_id':'sql-i1'",
                                "'event_type':'loss','request_id':'sql-1','imp_id':'a','bidder_id':'sql-y','code':102")
                        .map(fields -> ("{'event_id':'sql','campaign_id':'sql-cmp'," + fields + "}").replace('\'', '"'))
                        .toArray(String[]::new));
        stack.awaitLines("SELECT count(*) FROM db.tracking_events WHERE event_id = 'sql'", "3");
        stack.awaitLines(
                "SELECT count(*) FROM db.bid_requests JOIN db.bid_responses USING (request_id) JOIN db.impressions USING (request_id) JOIN db.clicks USING (request_id) WHERE request_id = 'sql-1'",
                "32");

        assertThat(example("fill-rate-by-country")).contains("ISL|4|3|2|0.75|0.5");
        assertThat(example("win-rate-by-bidder")).contains("sql-x|2|2|1.0", "sql-y|2|0|0.0");
        assertThat(example("ctr-by-creative")).contains("sql-cr|2|1|0.5");
        assertThat(example("revenue-by-publisher")).contains("sql-pub|2|0|0.0135|6.75");
        assertThat(example("bid-to-win-spread")).contains("sql-x|USD|2|5|4|1");
        assertThat(example("completion-rate")).contains("null|sql-cmp|1|0.0|0.0|0.0|1.0");
        assertThat(example("loss-reasons")).contains("null|sql-cmp|102|1|1.0");
        assertThat(example("funnel"))
                .anyMatch(line ->
                        line.startsWith("imps offered|" + stack.count("db.bid_requests WHERE NOT is_test") + "|"));
        Stack.eventually()
                .untilAsserted(() -> assertThat(example("time-travel").get(0))
                        .endsWith("|" + stack.count("db.bid_requests") + "|0"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"minute", "hour", "day"})
    void aMetricsViewReadsItsTableOnceAndOnlyThePeriodsThatAreAskedFor(String grain) {
        JsonNode tables = Json.parse(stack.lines("EXPLAIN (TYPE IO) SELECT * FROM db.metrics_" + grain
                                + " WHERE window_start >= TIMESTAMP '2030-02-01 00:00:00 UTC'")
                        .get(0))
                .path("inputTableColumnInfos");

        assertThat(tables).hasSize(1);
        assertThat(tables.findPath("low").path("value").asText()).startsWith("2030-02-01 00:00:00");
    }

    private List<String> example(String name) throws IOException {
        return stack.lines(Files.readString(Shell.ROOT.resolve("sql/" + name + ".sql")));
    }

    @Test
    void printsCsvAndJsonWithTextKeptAsText() {
        Stack.assumeTrino();
        String query = "SELECT '=1+1' AS formula, -2.50 AS amount, ARRAY['a,b'] AS list, NULL AS nothing;";

        assertThat(stack.bidlake("sql", "--format=csv", query).ok().out())
                .isEqualTo("formula,amount,list,nothing\n'=1+1,-2.50,\"[\"\"a,b\"\"]\",\n");
        assertThat(stack.bidlake("sql", "--format=json", query).ok().out())
                .isEqualTo("[\n{\"formula\":\"=1+1\",\"amount\":-2.50,\"list\":[\"a,b\"],\"nothing\":null}\n]\n");
    }

    @Test
    void aBadQueryIsOneLine() {
        Stack.assumeTrino();

        Shell.Result result = stack.bidlake("sql", "SELECT nope FROM bid_requests");

        assertThat(result.exitCode()).isOne();
        assertThat(result.err()).hasLineCount(1).contains("Column 'nope' cannot be resolved");
    }
}
