package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.local.Service;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Settlement in the hands of an operator: killed, doubled, beside upkeep, and after changes of rates, rules and retention. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SettlementSuite {
    private static final String RATES = "date,currency,usd_rate\n2020-01-01,EUR,1.1\n2020-01-01,GBP,1.3\n";

    @AutoClose
    private final Stack stack = new Stack("settlement");

    private final TrinoQueries trino = new TrinoQueries(stack);
    private Path config;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        Stack.assumeTrino();
        config = folder;
        Feeds.unlimited(config, "");
        stack.shell()
                .with("BIDLAKE_CONFIG", Feeds.config(config, "rates.csv", RATES))
                .bidlake("up")
                .ok();
    }

    private JsonNode lateBids(int seed) {
        return stack.bidlake(
                        "generate",
                        "--json",
                        "--untidy",
                        "--requests=3000",
                        "--history=3h",
                        "--win-rate=0.5",
                        "--click-rate=0.3",
                        "--conversion-rate=0.5",
                        "--lag=bid-responses=2h",
                        "--seed=" + seed)
                .json();
    }

    @Test
    @Order(1)
    void killedAtEveryStepAndThenRunTwiceBesideUpkeepAndTrafficItBillsOnce() {
        JsonNode late = lateBids(1);
        assertThat(stack.bidlake("settle", "--dry-run").ok().out()).contains("Would correct ");
        assertThat(stack.count("db.impressions WHERE campaign_id IS NOT NULL")).isZero();

        trino.killAt("INSERT INTO db.settlement_journal", "settle");
        trino.killAt("INSERT INTO db.audit_trail", "settle");
        trino.killAt("MERGE INTO \"db\".\"clicks\"", "settle");
        assertThat(stack.bidlake("verify", "--timeout=5s").out()).contains("SETTLEMENT: one was interrupted");
        trino.killAt("What the metrics gain and lose", "settle");
        trino.killAt("DELETE FROM \"db\".\"settlement_journal\"", "settle");
        assertThat(
                        stack.lines(
                                "SELECT count(*) > 1000, count(*) - count(DISTINCT (table_name, source_partition, source_offset)) FROM db.audit_trail"))
                .containsExactly("true|0");

        JsonNode later = lateBids(2);
        try (SteadyTraffic traffic = SteadyTraffic.start(stack, 50)) {
            Stream.of("settle", "maintain", "settle")
                    .map(stack.shell()::startBidlake)
                    .toList()
                    .forEach(rival -> assertThat(rival.finish().ok().out()).doesNotContain("stopped"));
            traffic.generator().process().destroy();
            JsonNode steady = Json.parse(traffic.generator().finish().out());
            stack.bidlake("settle").ok();
            GeneratedRun.assertSettledAs(stack, late, later, steady);
        }
        assertThat(stack.bidlake("verify").ok().out())
                .containsPattern("unmatched +0 ")
                .contains(" is settled.");
    }

    @ParameterizedTest
    @Order(2)
    @ValueSource(strings = {"pyiceberg", "duckdb"})
    void otherReadersSeeWhatTrinoDoesAfterASettlement(String reader) {
        String python = System.getenv("BIDLAKE_TEST_PYTHON");
        Stack.assumeUnlessRequired(
                python != null, "Set BIDLAKE_TEST_PYTHON to a Python with the packages of .ci/requirements.txt.");
        new Feeds(stack, 1)
                .at(1, IMPRESSIONS, "'impression_id':'" + reader + "','request_id':'" + reader + "','win_price':7")
                .at(2, IMPRESSIONS, "'impression_id':'" + reader + "-stays','campaign_id':'own','win_price':7")
                .at(
                        0,
                        BID_RESPONSES,
                        "'id':'" + reader + "','cur':'EUR','seatbid':[{'bid':[{'price':9,'cid':'read'}]}]")
                .land(IMPRESSIONS)
                .land(BID_RESPONSES);
        stack.bidlake("settle").ok();
        assertThat(stack.count("db.\"impressions$files\" WHERE content > 0"))
                .as("files of deleted rows")
                .isPositive();

        for (String table : List.of("db.impressions", "db.clicks", "db.metric_deltas")) {
            assertThat(stack.shell()
                            .run(
                                    python,
                                    "e2e/src/test/python/spend_by_campaign.py",
                                    reader,
                                    stack.url(Service.CATALOG),
                                    table)
                            .ok()
                            .out()
                            .lines())
                    .containsExactlyInAnyOrderElementsOf(
                            stack.lines("SELECT campaign_id, count(*), CAST(sum(spend_usd) AS varchar) FROM " + table
                                    + " WHERE campaign_id IS NOT NULL AND spend_usd IS NOT NULL GROUP BY 1"));
        }
    }

    @Test
    @Order(3)
    void ratesRulesAndVoidsReachRowsThatAreSettledAlready() throws IOException {
        Feeds feeds = new Feeds(stack, 4)
                .at(
                        0,
                        IMPRESSIONS,
                        "'impression_id':'franc','campaign_id':'rates','win_price':2000,'win_currency':'CHF'")
                .at(
                        0,
                        IMPRESSIONS,
                        "'impression_id':'euro','campaign_id':'rates','win_price':1000,'win_currency':'EUR'")
                .at(0, IMPRESSIONS, "'impression_id':'o\\u0027bare','campaign_id':'rates','win_price':4000")
                .at(
                        0,
                        IMPRESSIONS,
                        "'impression_id':'crawled','campaign_id':'rates','win_price':8000,'win_currency':'USD','ua':'curl/8.1'")
                .land(IMPRESSIONS);
        String billed =
                "SELECT unpriced, spend_usd, billable_spend_usd FROM db.metrics_day WHERE campaign_id = 'rates'";
        stack.bidlake("settle").ok();
        assertThat(stack.lines(billed)).containsExactly("1|13.1|5.1");
        assertThat(Json.parse(stack.bidlake("status", "--json").out())
                        .at("/provisional/doubts")
                        .toString())
                .contains("{\"kind\":\"unpriced\",\"events\":1,");
        Stack.eventually()
                .untilAsserted(() -> assertThat(stack.metrics())
                        .contains(
                                "bidlake_provisional_events{kind=\"unpriced\"} 1.0",
                                "bidlake_settled_until_seconds 1."));

        Feeds.config(config, "rates.csv", RATES + "2020-01-01,CHF,1.25\n" + feeds.day() + ",EUR,1.5\n");
        stack.bidlake("void", "impressions", "o'bare", "--note", "it's a refund")
                .ok();
        assertThat(stack.lines(billed)).containsExactly("0|16|4");
        assertThat(stack.bidlake("void", "impressions", "euro", "nope", "--note", "x")
                        .err())
                .contains("has no impression_id nope");

        Feeds.unlimited(config, "\"reasons\": {\"BOT\": false}, \"default_currency\": \"GBP\"");
        stack.bidlake("void", "impressions", "o'bare", "--undo", "--note", "it was not")
                .ok();
        assertThat(stack.lines(billed)).containsExactly("0|17.2|17.2");
        Feeds.unlimited(config, "");
    }

    @Test
    @Order(4)
    void aLateRestrictionRemovesAddedPersonalColumnsToo() {
        stack.produce(
                "impressions",
                List.of(
                        AvroMessages.of(
                                stack,
                                "impressions-own",
                                AvroMessages.schema(
                                        "{'type':'record','name':'Own','fields':[{'name':'impression_id','type':'string'},{'name':'request_id','type':'string'},"
                                                + "{'name':'user_id','type':'string'},{'name':'mail','type':'string','pii':'id'},{'name':'slot','type':'string'}]}"),
                                "{'impression_id':'minor','request_id':'minor','user_id':'u','mail':'a@b.example','slot':'top'}")));
        stack.awaitLines("SELECT count(*) FROM db.impressions WHERE impression_id = 'minor'", "1");
        String row = "SELECT count(user_id), count(mail), max(slot) FROM db.impressions WHERE impression_id = 'minor'";
        assertThat(stack.lines(row)).containsExactly("1|1|top");

        stack.produce("bid-requests", "{\"id\":\"minor\",\"imp\":[{}],\"device\":{\"lmt\":1}}");
        stack.bidlake("settle").ok();

        assertThat(stack.lines(row)).containsExactly("0|0|top");
    }

    @Test
    @Order(5)
    void whicheverCopyOfARowARepairKeepsTheOutcomeIsTheSame() {
        Feeds feeds = new Feeds(stack, 6);
        Stream.of("kept-guess", "kept-settled")
                .forEach(id -> feeds.at(
                                1,
                                IMPRESSIONS,
                                "'impression_id':'" + id + "','request_id':'" + id + "','win_price':1000")
                        .at(
                                0,
                                BID_RESPONSES,
                                "'id':'" + id + "','cur':'GBP','seatbid':[{'bid':[{'price':1000,'cid':'copies'}]}]"));
        feeds.land(IMPRESSIONS).land(BID_RESPONSES);
        stack.query("CREATE TABLE db.guesses AS SELECT * FROM db.impressions WHERE impression_id LIKE 'kept-%'");
        stack.bidlake("settle").ok();
        stack.query("DELETE FROM db.impressions WHERE impression_id = 'kept-guess'");
        stack.query("INSERT INTO db.impressions SELECT * FROM db.guesses");

        stack.bidlake("maintain", "--reconcile").ok();

        stack.awaitLines("SELECT impressions, spend_usd FROM db.metrics_day WHERE campaign_id = 'copies'", "2|2.6");
        stack.bidlake("verify").ok();
    }

    /** The days of history have ids of their own, and each has an orphan, which makes settlement look furthest. */
    private long rowsReadForANewHour(int firstDay, int lastDay) {
        for (String table : List.of("bid_requests", "bid_responses", "impressions", "clicks", "conversions")) {
            String columns = stack
                    .lines(
                            "SELECT column_name FROM information_schema.columns WHERE table_schema = 'db' AND table_name = '"
                                    + table + "' ORDER BY ordinal_position")
                    .stream()
                    .map(name -> name.matches("(request|impression|click|named_click|conversion|user)_id")
                            ? name + " || age"
                            : name.endsWith("_timestamp") || name.endsWith("_at")
                                    ? "date_add('day', -CAST(age AS integer), " + name + ")"
                                    : name)
                    .collect(Collectors.joining(", "));
            stack.query(
                    "INSERT INTO db." + table + " SELECT " + columns + " FROM db." + table
                            + " CROSS JOIN UNNEST(transform(sequence(" + firstDay + ", " + lastDay
                            + "), day -> CAST(day AS varchar))) AS days (age) WHERE event_timestamp > now() - INTERVAL '20' HOUR AND source_offset < 500");
        }
        stack.bidlake("settle").ok();
        stack.bidlake("maintain").ok();
        stack.bidlake("settle").ok();
        stack.bidlake(
                        "generate",
                        "--requests=500",
                        "--history=1h",
                        "--win-rate=0.5",
                        "--click-rate=0.3",
                        "--conversion-rate=0.5",
                        "--seed=" + lastDay)
                .ok();
        stack.produce("impressions", "{\"impression_id\":\"orphan" + lastDay + "\",\"request_id\":\"never\"}");
        List<JsonNode> earlier = trino.all();
        stack.bidlake("settle").ok();
        return trino.since(earlier).stream()
                .mapToLong(
                        query -> query.at("/queryStats/processedInputPositions").asLong())
                .sum();
    }

    /** The copied history is in no topic, so nothing verifies after this. */
    @Test
    @Order(8)
    void aNewHourCostsNoMoreWithMoreHistory() {
        long withThreeDays = rowsReadForANewHour(1, 3);
        long withThirty = rowsReadForANewHour(4, 30);

        System.out.println("Rows read: " + withThreeDays + " with 3 days of history, " + withThirty + " with 30");
        assertThat(withThreeDays).isGreaterThan(500);
        assertThat((double) withThirty / withThreeDays).isLessThanOrEqualTo(1.5);
    }

    @Test
    @Order(7)
    void whatRetentionRemovesTakesNothingAway() {
        // All parents, and the first of two notices, are of the day before.
        int midnight = 12 * 3_600;
        Feeds feeds = new Feeds(stack, 11)
                .at(
                        midnight - 5,
                        BID_REQUESTS,
                        "'id':'aged','imp':[{'qty':{'multiplier':3}}],'site':{'publisher':{'id':'p'}},'user':{'id':'aged'}")
                .at(
                        midnight - 4,
                        BID_RESPONSES,
                        "'id':'aged','cur':'GBP','seatbid':[{'bid':[{'price':1000,'cid':'aged'}]}]")
                .at(midnight - 3, IMPRESSIONS, "'impression_id':'aged-first','request_id':'aged','win_price':1000")
                .at(midnight - 2, CLICKS, "'click_id':'aged-first','impression_id':'aged-first'")
                .at(midnight + 1, IMPRESSIONS, "'impression_id':'aged','request_id':'aged','win_price':1000")
                .at(midnight + 9, CLICKS, "'click_id':'aged','impression_id':'aged-first'")
                .at(midnight + 2, CONVERSIONS, "'conversion_id':'aged','user_id':'aged'")
                .land(RawTopic.values());
        stack.bidlake("maintain", "--retention=facts", "--keep=facts=10d", "--accept")
                .ok();
        assertThat(stack.count("db.bid_responses WHERE request_id = 'aged'")).isZero();

        assertThat(stack.bidlake("settle", "--from", feeds.day()).ok().out()).isEqualTo("Nothing to correct.\n");

        assertThat(
                        stack.lines(
                                "SELECT campaign_id, publisher_id, spend_usd, unbillable_reason FROM db.impressions WHERE request_id = 'aged'"
                                        + " UNION ALL SELECT campaign_id, publisher_id, NULL, unbillable_reason FROM db.clicks WHERE click_id LIKE 'aged%'"
                                        + " UNION ALL SELECT campaign_id, publisher_id, NULL, click_id FROM db.conversions WHERE conversion_id = 'aged'"))
                .containsExactlyInAnyOrder("aged|p|3.9|REPEATED", "aged|p|null|REPEATED", "aged|p|null|aged-first");
    }
}
