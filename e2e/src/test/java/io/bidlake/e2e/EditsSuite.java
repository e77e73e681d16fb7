package io.bidlake.e2e;

import static io.bidlake.e2e.ConnectorEdits.KAFKAS;
import static io.bidlake.e2e.ConnectorEdits.transform;
import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.Dataset;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** Edits of connectors and lost messages, and the tools that rewrite the books after them. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class EditsSuite {
    private static final YearMonth MONTH = YearMonth.now(ZoneOffset.UTC).minusMonths(3);
    private static final String OLD = MONTH.atDay(15) + "T12:00:00Z";

    @AutoClose
    private static final Stack STACK = Stack.forLittleTraffic("edits");

    private final ConnectorEdits edits = new ConnectorEdits(STACK);

    @BeforeAll
    static void start() {
        Stack.assumeTrino();
    }

    private static void click(int daysAgo, String campaign, int cost) {
        new Feeds(STACK, daysAgo)
                .at(
                        0,
                        CLICKS,
                        "'click_id':'%s','campaign_id':'%1$s','advertiser_id':'a','cost':%d".formatted(campaign, cost))
                .land(CLICKS);
    }

    private static void assertMetrics(String campaign, String spend) {
        STACK.awaitLines("SELECT sum(spend_usd) FROM db.metrics_day WHERE campaign_id = '" + campaign + "'", spend);
    }

    private static void assertTotals(String campaign, String spend) {
        assertMetrics(campaign, spend);
        assertThat(STACK.lines(
                        "SELECT sum(spend_usd) FROM (SELECT campaign_id, is_test, spend_usd FROM db.all_impressions UNION ALL"
                                + " SELECT campaign_id, is_test, spend_usd FROM db.all_clicks) WHERE NOT is_test AND campaign_id = '"
                                + campaign + "'"))
                .containsExactly(spend);
    }

    private static String refusal(Object... command) {
        Shell.Result result = STACK.bidlake(command);
        assertThat(result.exitCode()).as(result.out()).isOne();
        return result.out() + result.err();
    }

    @Test
    @Order(0)
    void retentionThatOvertakesTheJobStopsItUntilTheGapIsAccepted() {
        // A stack of its own, since repair refuses edited rows once their topic has lost its start.
        try (Stack stack = Stack.forLittleTraffic("gap")) {
            new Runbooks(stack).acceptAGapThatRetentionHasMade();
        }
    }

    @Test
    @Order(1)
    void aRenamedSpendIsNeverReconciledAway(@TempDir Path folder) throws IOException {
        STACK.bidlake("up").ok();
        Map<String, String> rename = transform("rename", KAFKAS + "ReplaceField$Value", "renames", "spend_usd:dollars");
        Path file = Files.writeString(
                folder.resolve("clicks.json"),
                PlainJson.write(Map.of("name", "clicks", "config", ConnectorEdits.shippedWith("clicks", rename))));
        assertThat(STACK.bidlake("plan", file).ok().out())
                .containsPattern("Connector clicks changes or drops spend_usd .*\n.*STOPS WORKING.*settle");
        edits.edit("clicks", rename);
        click(2, "renamed", 100);

        assertThat(refusal("verify"))
                .contains("Connector clicks changes or drops spend_usd")
                .doesNotContain("--reconcile");
        assertThat(List.of(
                        refusal("maintain", "--reconcile", "--accept"),
                        refusal("settle"),
                        refusal("close", MONTH, "--first")))
                .allMatch(text -> text.contains("Connector clicks changes or drops spend_usd"));
        assertMetrics("renamed", "100");

        edits.takeBack("clicks");
        STACK.bidlake("repair").ok();
        assertTotals("renamed", "100");
    }

    @Test
    @Order(2)
    void anEditThatWasTakenBackStillGuardsItsRows() {
        edits.edit("clicks", transform("drop", KAFKAS + "ReplaceField$Value", "exclude", "is_test"));
        click(3, "untested", 40);
        edits.takeBack("clicks");

        assertThat(refusal("maintain", "--reconcile")).contains("Connector clicks changed or dropped is_test");
        assertMetrics("untested", "40");

        STACK.bidlake("repair").ok();
        assertTotals("untested", "40");
    }

    @Test
    @Order(3)
    void aFilterIsNoStallAndNoLoss() {
        Map<String, String> filter = transform("filter", KAFKAS + "Filter", "predicate", "test");
        filter.putAll(Map.of(
                "predicates",
                "test",
                "predicates.test.type",
                "io.bidlake.connect.FieldMatches$Value",
                "predicates.test.when",
                "is_test"));
        edits.edit("clicks", filter);
        click(4, "filtered", 7);
        STACK.produce("clicks", "{\"click_id\":\"a-test\",\"campaign_id\":\"filtered\",\"cost\":9,\"test\":1}");

        assertThat(STACK.bidlake("verify").ok().out()).contains("FILTERED: connector clicks has left out 1 row,");
        assertThat(STACK.bidlake("status").ok().out()).containsPattern("connector clicks +running +0 ");
        assertTotals("filtered", "7");
    }

    @Test
    @Order(4)
    void routedRowsAreAuditedSettledServedAndErased() {
        Map<String, String> routing =
                Map.of("iceberg.tables.dynamic-enabled", "true", "iceberg.tables.route-field", "_table");
        String router = "io.bidlake.connect.RouteToTable$Value";
        Map<String, String> listed = transform(
                "route",
                router,
                "field",
                "device_geo_country",
                "table.format",
                "db.requests_{}",
                "tables",
                "db.requests_usa,db.requests_gbr",
                "fallback",
                "db.requests_other");
        Map<String, String> open = transform(
                "route", router, "field", "campaign_id", "table.format", "db.shown_{}", "fallback", "db.shown_other");
        listed.putAll(routing);
        open.putAll(routing);
        edits.edit("bid-requests", listed);
        edits.edit("impressions", open);
        new Feeds(STACK, 0)
                .at(OLD, IMPRESSIONS, "'impression_id':'early','request_id':'usa','win_price':2000")
                .at(
                        OLD,
                        IMPRESSIONS,
                        "'impression_id':'named','campaign_id':'routed','advertiser_id':'a','win_price':3000,'user_id':'ann-1234'")
                .at(OLD, BID_REQUESTS, "'id':'usa','imp':[{'id':'1'}],'device':{'geo':{'country':'USA'}}")
                .at(OLD, BID_REQUESTS, "'id':'fra','imp':[{'id':'1'},{'id':'2'}],'device':{'geo':{'country':'FRA'}}")
                .at(
                        OLD,
                        BID_RESPONSES,
                        "'id':'usa','seatbid':[{'bid':[{'impid':'1','price':2500,'cid':'routed','ext':{'advertiser_id':'a'}}]}]")
                .land(IMPRESSIONS)
                .land(BID_REQUESTS, BID_RESPONSES);

        STACK.bidlake("verify").ok();
        assertThat(new Api(STACK).lines("/api/v1/funnel?from=" + OLD + "&to=" + MONTH.atDay(16) + "T00:00:00Z"))
                .contains("requests|2", "impressions|2");
        STACK.bidlake("close", MONTH, "--first").ok();
        STACK.bidlake("erase", "--user-id", "ann-1234").ok();

        assertTotals("routed", "5");
        assertThat(STACK.lines("SELECT stored_in, campaign_id, user_id FROM db.all_impressions"))
                .containsExactlyInAnyOrder("db.shown_other|routed|null", "db.shown_routed|routed|null");
        assertThat(STACK.lines("SELECT campaign_id, impressions, amount FROM db.statement_lines"))
                .containsExactly("routed|2|5");
        assertThat(new Api(STACK).lines("/api/v1/metrics?metrics=spend&granularity=TOTAL&country=us&from=" + OLD))
                .singleElement()
                .asString()
                .endsWith("|2");
    }

    @Test
    @Order(5)
    void copiesGoUnaskedAndCanBeRestoredAndWrongMetricsWaitForAPerson() {
        new Feeds(STACK, 5)
                .at(
                        0,
                        IMPRESSIONS,
                        "'impression_id':'copied','campaign_id':'routed','advertiser_id':'a','win_price':50000")
                .land(IMPRESSIONS);
        assertMetrics("routed", "55");
        // As a rerun of the job would, after the route was added.
        STACK.query("INSERT INTO db.impressions SELECT " + String.join(", ", Dataset.IMPRESSIONS.columns())
                + " FROM db.shown_routed WHERE impression_id = 'copied'");
        STACK.query("INSERT INTO db.metric_deltas SELECT * FROM db.metric_deltas WHERE spend_usd = 50");

        String report = STACK.bidlake("maintain", "--reconcile").ok().out();

        assertThat(report).contains("-50 USD in the facts and -50 USD in the metrics");
        assertTotals("routed", "55");
        STACK.undo(report);
        assertThat(STACK.undo(report)).contains("undone already");
        assertTotals("routed", "105");
        STACK.bidlake("maintain", "--reconcile").ok();
        STACK.query("INSERT INTO db.metric_deltas SELECT * FROM db.metric_deltas WHERE spend_usd = 50 LIMIT 1");
        assertThat(refusal("maintain", "--reconcile"))
                .contains("metrics that differ from the facts", "needs --accept=correction");
        STACK.bidlake("maintain", "--reconcile", "--accept=correction").ok();
        assertTotals("routed", "55");
    }

    @Test
    @Order(6)
    void aSettlementThatWasUndoneWaitsForAPerson() {
        new Feeds(STACK, 6)
                .at(
                        1,
                        IMPRESSIONS,
                        "'impression_id':'above','request_id':'above','campaign_id':'above','win_price':80000")
                .at(0, BID_RESPONSES, "'id':'above','seatbid':[{'bid':[{'price':1,'cid':'above'}]}]")
                .land(IMPRESSIONS)
                .land(BID_RESPONSES);
        String billable = "SELECT sum(billable_spend_usd) FROM db.metrics_day WHERE campaign_id = 'above'";

        String report = STACK.bidlake("settle").ok().out();
        STACK.awaitLines(billable, "0");
        STACK.undo(report);
        STACK.awaitLines(billable, "80");
        assertThat(STACK.lines("SELECT unbillable_reason FROM db.all_impressions WHERE impression_id = 'above'"))
                .containsExactly("null");
        assertThat(STACK.bidlake("maintain").out())
                .contains("Settlement has stopped", "billable spend -80 USD", "was undone");
        assertThat(refusal("status")).contains("needs ./bidlake settle --accept");
        STACK.bidlake("settle", "--accept").ok();
        STACK.awaitLines(billable, "0");
    }

    @Test
    @Order(7)
    void retentionAsksBeforeItTakesMostOfATableAndFollowsRoutes() {
        assertThat(refusal("maintain", "--retention=facts", "--keep", "facts=6m"))
                .contains("m is minutes");
        assertThat(refusal("maintain", "--retention=facts"))
                .contains("needs --accept", "1 of the 1 rows of db.requests_usa");
        assertThat(STACK.count("db.all_bid_requests")).isEqualTo(3);

        STACK.bidlake("maintain", "--retention=facts", "--accept").ok();

        assertThat(STACK.count("db.all_bid_requests")).isZero();
        assertThat(STACK.lines("SELECT impression_id FROM db.all_impressions"))
                .containsExactlyInAnyOrder("copied", "above");
        assertMetrics("routed", "55");
    }

    @Test
    @Order(8)
    void repairLandsOnlyWhatIsMissingAndLeavesExpiredDaysAlone() {
        new Feeds(STACK, 7)
                .at(OLD, CLICKS, "'click_id':'lost-old','campaign_id':'expired','cost':3")
                .at(0, CLICKS, "'click_id':'lost-new','campaign_id':'lost','cost':30")
                .at(0, BID_REQUESTS, "'id':'halved','imp':[{'id':'1'},{'id':'2'}]")
                .land(CLICKS, BID_REQUESTS);
        assertMetrics("lost", "30");
        STACK.bidlake("settle").ok();
        STACK.query("DELETE FROM db.clicks WHERE click_id LIKE 'lost-%'");
        STACK.query("DELETE FROM db.metric_deltas WHERE campaign_id = 'lost'");
        STACK.query("DELETE FROM db.requests_other WHERE imp_id = '2'");
        // As after a transaction that expired, Kafka has no rows of the clicks either.
        STACK.with(deployment -> deployment
                .admin()
                .deleteRecords(STACK.ends(List.of(Dataset.CLICKS.topic())).entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, end -> RecordsToDelete.beforeOffset(end.getValue()))))
                .all()
                .get());
        long alerts = STACK.count("db.alerts");
        assertThat(refusal("job", "--name=repair", "--bounded", "--start=earliest"))
                .contains("./bidlake repair");

        new TrinoQueries(STACK).killAt("all_flagged_events WHERE", "repair");
        String report = STACK.bidlake("repair").ok().out();

        assertThat(report)
                .contains(
                        // The other is the test click, which the filter takes again.
                        "Landed 2 rows of db.clicks.",
                        "Left out 1 messages",
                        "so the metrics of those days are not checked")
                .doesNotContain("surplus");
        assertThat(STACK.bidlake("repair").ok().out()).contains("No message is missing.", "Nothing to reconcile.");
        assertTotals("lost", "30");
        assertMetrics("expired", "3");
        assertMetrics("routed", "55");
        assertThat(STACK.lines("SELECT imp_id FROM db.all_bid_requests")).containsExactlyInAnyOrder("1", "2");
        assertThat(STACK.count("db.alerts")).isEqualTo(alerts);
    }

    @Test
    @Order(9)
    void aClickThatLandsWithoutItsUserKeepsItsConversion() {
        edits.edit("clicks", transform("drop", KAFKAS + "ReplaceField$Value", "exclude", "user_id"));
        new Feeds(STACK, 8)
                .at(0, CLICKS, "'click_id':'unnamed','campaign_id':'unnamed','user_id':'bea-5678'")
                .at(60, CONVERSIONS, "'conversion_id':'bought','user_id':'bea-5678','amount':12")
                .land(CLICKS)
                .land(CONVERSIONS);
        String conversion = "SELECT attribution, campaign_id, revenue_usd FROM db.all_conversions";
        assertThat(STACK.lines(conversion)).containsExactly("LAST_CLICK|unnamed|12");

        STACK.bidlake("settle").ok();

        assertThat(STACK.lines(conversion)).containsExactly("LAST_CLICK|unnamed|12");
        assertThat(STACK.lines("SELECT user_id FROM db.all_clicks WHERE click_id = 'unnamed'"))
                .containsExactly("null");
    }

    @Test
    @Order(10)
    void aRetriedDeltaCountsOnce() {
        edits.edit(
                "metric-deltas", transform("strict", "io.bidlake.connect.Validate$Value", "ranges", "spend_usd:..1"));
        click(9, "refused", 6);
        Stack.eventually().until(() -> STACK.bidlake("dead-letters").ok().out().contains("1 dead letter."));
        edits.takeBack("metric-deltas");
        assertMetrics("refused", "6");

        STACK.bidlake("dead-letters", "--retry").ok();

        STACK.bidlake("verify").ok();
        assertTotals("refused", "6");
    }

    @Test
    @Order(11)
    void underRandomChainsTheMoneyIsRightOrUntouched() {
        new RandomChains(STACK).assertTheMoneyIsRightOrUntouchedAfterEveryCommand();
    }

    @Test
    @Order(12)
    void anExpiredTransactionAndARecreatedControlTopicAreRepaired() {
        List.of("bid-requests", "impressions", "clicks").forEach(edits::takeBack);
        new Runbooks(STACK).repairAnExpiredTransactionAndARecreatedControlTopic();
    }
}
