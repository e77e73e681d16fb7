package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.local.Service;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Settlement in the hands of an operator: failing, stalled, doubled, beside upkeep, and after changes of rates, rules and retention. */
@Order(0)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SettlementSuite {
    private static final String RATES = "date,currency,usd_rate\n2020-01-01,EUR,1.1\n2020-01-01,GBP,1.3\n";

    private static final String EXPIRY = "\"reasons\": {\"EXPIRED\": true}";

    @AutoClose
    private final Stack stack = Stack.forLittleTraffic("settlement");

    private final TrinoQueries trino = new TrinoQueries(stack);
    private Path config;
    private SettlementHere here;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        Stack.assumeTrino();
        config = folder;
        here = new SettlementHere(stack, config);
        Feeds.unlimited(config, EXPIRY);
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
    @Tag("nightly")
    @Order(1)
    void failingAtEveryStepAndThenRunTwiceBesideUpkeepAndTrafficItBillsOnce() {
        JsonNode late = lateBids(1);
        assertThat(stack.bidlake("settle", "--dry-run").ok().out()).contains("Would correct ");
        assertThat(stack.count("db.impressions WHERE campaign_id IS NOT NULL")).isZero();

        Stream.of("Settling the clicks", "Writing the audit trail", "Correcting db.impressions", "Correcting db.clicks")
                .forEach(here::failBefore);
        trino.killAt("MERGE INTO \"db\".\"clicks\"", "settle");
        assertThat(stack.bidlake("verify", "--timeout=1s").out()).contains("SETTLEMENT: one was interrupted");
        Stream.of("Correcting the metrics", "Clearing the journal").forEach(here::failBefore);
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

    @Test
    @Tag("nightly")
    @Order(8)
    void itAgreesWithTheStreamInOrderAndGivesTheSameRowsInOtherOrders() {
        new ArrivalOrders(stack).assertThatAllSettleAlike();
    }

    /** An impression of 2 USD and a click of 1, which come before the bid that names their campaign. */
    private Feeds lateBid(int daysAgo, String id) {
        return new Feeds(stack, daysAgo)
                .at(1, IMPRESSIONS, "'impression_id':'%s','request_id':'%1$s','win_price':2000".formatted(id))
                .at(2, CLICKS, "'click_id':'%s','impression_id':'%1$s','cost':1".formatted(id))
                .at(0, BID_RESPONSES, "'id':'%s','seatbid':[{'bid':[{'price':2000,'cid':'%1$s'}]}]".formatted(id))
                .land(IMPRESSIONS, CLICKS)
                .land(BID_RESPONSES);
    }

    private void awaitSpend(String campaign, String dollars) {
        stack.awaitLines("SELECT sum(spend_usd) FROM db.metrics_day WHERE campaign_id = '" + campaign + "'", dollars);
    }

    @Test
    @Order(3)
    void aHolderThatStallsAndWakesLeavesItsSuccessorsPlanAlone() {
        lateBid(7, "stalled");
        Shell.Running stalled = trino.runUntil("share an id with one that is", "settle");
        stack.shell().run("kill", "-STOP", stalled.process().pid()).ok();

        Consumer<String> wakeIt = step -> {
            if (step.equals("Writing the audit trail")) {
                stack.shell().run("kill", "-CONT", stalled.process().pid()).ok();
                assertThat(stalled.finish().err()).contains("Another command has taken over");
            }
        };
        try {
            assertThat(here.run(wakeIt, settlement -> settlement.sweep(false)).get(0))
                    .startsWith("Corrected 1 row of db.impressions: 1 with a new campaign");
        } finally {
            stalled.process().destroyForcibly();
        }

        assertThat(stack.lines("SELECT campaign_id FROM db.clicks WHERE click_id = 'stalled'"))
                .containsExactly("stalled");
        awaitSpend("stalled", "3");
    }

    @Test
    @Order(4)
    void neitherAPlanThatCannotBeAppliedNorADayThatWaitsHoldsUpTheRest() throws IOException {
        lateBid(7, "stuck");
        here.failBefore("Correcting db.clicks");
        stack.query("ALTER TABLE db.clicks RENAME COLUMN deal_id TO deal");
        assertThat(here.run(step -> {}, Settlement::finishInterrupted))
                .anyMatch(line -> line.startsWith("Corrected 1 row of db.impressions"));
        awaitSpend("stuck", "2");
        assertThat(stack.lines(
                        "SELECT table_name FROM db.audit_trail WHERE action = 'SETTLED' AND detail LIKE '%stuck%'"))
                .containsExactly("db.impressions");
        stack.query("ALTER TABLE db.clicks RENAME COLUMN deal TO deal_id");

        new Feeds(stack, 8)
                .at(
                        1,
                        IMPRESSIONS,
                        "'impression_id':'waits','request_id':'waits','win_price':80000,'win_currency':'EUR','user_id':'child'")
                .at(0, BID_REQUESTS, "'id':'waits','imp':[{}],'regs':{'coppa':1}")
                .at(0, BID_RESPONSES, "'id':'waits','cur':'EUR','seatbid':[{'bid':[{'price':1,'cid':'waits'}]}]")
                .land(IMPRESSIONS)
                .land(BID_REQUESTS, BID_RESPONSES);
        String row = "SELECT campaign_id, unbillable_reason, user_id FROM db.impressions WHERE impression_id = 'waits'";

        Feeds.config(config, "billing.json", "{" + EXPIRY + "}");
        LocalDate day = new Feeds(stack, 8).day();
        Feeds.config(config, "rates.csv", RATES + day + ",EUR,2.2\n" + day.plusDays(1) + ",EUR,1.1\n");

        assertThatThrownBy(() -> here.run(step -> {}, settlement -> settlement.runScheduled(false)))
                .hasMessageContainingAll(
                        "billable spend -88 USD", "changed rates", "needs --accept", "Already corrected");
        assertThat(stack.lines(row)).containsExactly("null|null|null");
        awaitSpend("stuck", "3");

        Feeds.unlimited(config, EXPIRY);
        Feeds.config(config, "rates.csv", RATES);
        here.run(step -> {}, settlement -> settlement.runScheduled(false));
        assertThat(stack.lines(row)).containsExactly("waits|ABOVE_BID|null");
    }

    @ParameterizedTest
    @Tag("nightly")
    @Order(5)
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
    @Tag("nightly")
    @Order(6)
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
                        "'impression_id':'crawled','campaign_id':'rates','win_price':8000,'win_currency':'USD','ua':'Googlebot/2.1'")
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

        Feeds.unlimited(config, "\"reasons\": {\"EXPIRED\": true, \"BOT\": false}, \"default_currency\": \"GBP\"");
        stack.bidlake("void", "impressions", "o'bare", "--undo", "--note", "it was not")
                .ok();
        assertThat(stack.lines(billed)).containsExactly("0|17.2|17.2");
        Feeds.unlimited(config, EXPIRY);
    }

    @Test
    @Tag("nightly")
    @Order(7)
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
    @Tag("nightly")
    @Order(2)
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

    /** The seeded rows are in no topic, so nothing verifies after this. They are more than are judged at once. */
    @Test
    @Tag("nightly")
    @Order(10)
    void aRoundCostsNoMoreBehindTwoDaysThanTwoHoursAndASweepFindsWhatIsFurtherOff() {
        Instant noon = new Feeds(stack, 20).day().atTime(12, 0).toInstant(ZoneOffset.UTC);
        here.seed("hours", noon, 2 * 60);
        long behindHours = here.rowsReadByARound("first", noon.plusSeconds(300));
        here.seed("days", noon.minus(Duration.ofHours(2)), 46 * 60);
        long behindDays = here.rowsReadByARound("second", noon.plusSeconds(600));

        System.out.println(
                "FIGURE rows read: " + behindHours + " behind two hours, " + behindDays + " behind two days");
        assertThat(stack.count("db.impressions WHERE campaign_id = 'days'")).isEqualTo(46 * 60 * 20);
        // The small lake's round also searches all ids, which doubles what it reads.
        assertThat(behindDays).isBetween(behindHours / 4, behindHours * 3 / 4);

        stack.query(
                ("INSERT INTO db.impressions (impression_id, request_id, is_test, is_matched, event_timestamp, received_at, source_partition, source_offset, warnings)"
                                + " VALUES ('far', 'days36000', false, false, from_iso8601_timestamp('%s'), now(), 99, 0, ARRAY[])")
                        .formatted(noon));
        String far = "SELECT campaign_id, unbillable_reason FROM db.impressions WHERE impression_id = 'far'";
        here.run(step -> {}, settlement -> settlement.run(null, false, false));
        assertThat(stack.lines(far)).containsExactly("days|null");
    }

    @Test
    @Tag("nightly")
    @Order(9)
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
