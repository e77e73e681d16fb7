package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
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

/** One company's books: four months whose values are worked out by hand, and then a generated quarter. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class StatementSuite {
    private static final String RATES = "date,currency,usd_rate\n2020-01-01,JPY,0.0064\n";
    private static final String DINAR = "2020-01-01,KWD,3.25\n";
    private static final String FRANC = "2020-01-01,CHF,1.28\n";
    private static final List<String> MARCH = List.of(
            // 1,234.5 JPY as it was priced, and 8 USD / 0.0064. The impression in CHF has no rate.
            "sushi|c1|CHARGE|2025-03|3|0|15.9008|2485|JPY",
            // 10 USD / 3.25 = 3.076923, and a click of 0.0005 KWD.
            "oil|c2|CHARGE|2025-03|1|1|10.001625|3.077|KWD",
            // 0.8 of 15.9008, and 0.5 of 10.001625.
            "news|null|CHARGE|2025-03|3|1|17.7214525|17.72|USD");

    @AutoClose
    private final Stack stack = Stack.forLittleTraffic("statements");

    private final TrinoQueries trino = new TrinoQueries(stack);
    private final Feeds feeds = new Feeds(stack, 0);
    private Path config;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        Stack.assumeTrino();
        config = folder;
        Feeds.config(config, "rates.csv", "date,currency,usd_rate\n2020-01-01,JPY,0.01\n");
        Feeds.unlimited(config, "\"time_zone\": \"America/New_York\"");
        Feeds.config(config, "terms.csv", """
                from_date,party_type,party_id,currency,share
                2020-01-01,ADVERTISER,sushi,JPY,
                2020-01-01,ADVERTISER,oil,KWD,
                2020-01-01,PUBLISHER,*,USD,0.8
                2025-03-16,PUBLISHER,news,,0.5
                """);
        stack.shell().with("BIDLAKE_CONFIG", config.toString()).bidlake("up").ok();
    }

    private Feeds shown(String time, String id, String advertiser, String cpm, String more) {
        return feeds.at(
                time,
                IMPRESSIONS,
                "'impression_id':'%s','advertiser_id':'%s','campaign_id':'%s','win_price':%s,'win_currency':'%s'%s"
                        .formatted(
                                id,
                                advertiser,
                                advertiser.equals("sushi") ? "c1" : "c2",
                                cpm.split(" ")[0],
                                cpm.split(" ")[1],
                                more));
    }

    private List<String> lines(String period) {
        return stack.lines(
                "SELECT party_id, campaign_id, kind, for_period, impressions, clicks, amount_usd, amount, currency"
                        + " FROM db.statement_lines WHERE period = '" + period + "'");
    }

    private String refusal(Object... command) {
        Shell.Result result = stack.bidlake(command);
        assertThat(result.exitCode()).isOne();
        return result.err();
    }

    @Test
    @Order(1)
    void aMonthIsRefusedUntilItCanBeBilled() throws IOException {
        String news = ",'publisher_id':'news'";
        // New York is 5 hours behind until 9 March, and 4 from then on.
        shown("2025-03-01T04:59:59Z", "february", "sushi", "1000 JPY", news);
        shown("2025-03-01T05:00:00Z", "first", "sushi", "1234500 JPY", news);
        shown("2025-03-10T12:00:00Z", "franc", "sushi", "2000 CHF", "");
        shown("2025-03-16T03:59:59Z", "old-share", "sushi", "8000 USD", news);
        shown("2025-03-16T04:00:00Z", "new-share", "oil", "10000 USD", news);
        shown("2025-03-20T12:00:00Z", "bot", "sushi", "100000 JPY", news + ",'ua':'Googlebot/2.1'");
        shown("2025-04-01T04:00:00Z", "april", "oil", "6500 USD", news)
                .at("2025-03-10T12:00:00Z", IMPRESSIONS, "'impression_id':'nobodys','win_price':3000")
                .at(
                        "2025-04-01T03:59:59Z",
                        CLICKS,
                        "'click_id':'last','advertiser_id':'oil','campaign_id':'c2','cost':0.0005,'cost_currency':'KWD'"
                                + news)
                .land(IMPRESSIONS, CLICKS);

        Files.delete(config.resolve("rates.csv"));
        assertThat(refusal("close", YearMonth.now().plusMonths(1))).contains("It has not ended");
        assertThat(refusal("close", "2025-03"))
                .contains(
                        "Close 2025-02 first",
                                "example rates, or by a rate that your file lacks: 2 events in JPY, from 2025-03-01 on",
                        "Unpriced: 2 events", "No advertiser: 1 event, with 3 USD of spend");
        Feeds.config(config, "rates.csv", RATES);
        assertThat(refusal("close", "2025-03", "--first", "--accept"))
                .contains("oil is billed in KWD, which has no rate for 2025-");
        Feeds.config(config, "rates.csv", RATES + DINAR);
        assertThat(stack.bidlake("close", "2025-03", "--first", "--accept", "--dry-run")
                        .ok()
                        .out())
                .containsPattern("Total +2485\n");
        assertThat(stack.bidlake("statement", "2025-03", "--advertiser=sushi")
                        .ok()
                        .out())
                .contains("DRAFT")
                .containsPattern("Total +2485\n");
    }

    @Test
    @Order(2)
    void killedAndThenRunTwiceAtOnceItClosesOnce() {
        Object[] close = {"close", "2025-03", "--first", "--accept"};
        trino.killAt("FROM db.statement_ledger", close);
        trino.killAt("MERGE INTO db.closings", close);
        Stream.of(1, 2)
                .map(unused -> stack.shell().startBidlake(close))
                .toList()
                .forEach(rival -> rival.finish().ok());

        assertThat(lines("2025-03")).containsExactlyInAnyOrderElementsOf(MARCH);
        assertThat(stack.lines("SELECT accepted FROM db.closings"))
                .singleElement()
                .asString()
                .contains("Unpriced: 1 event", "3 USD");
        assertThat(stack.count(
                        "db.\"statement_lines$snapshots\" WHERE element_at(summary, 'added-records') IS NOT NULL"))
                .isOne();
        assertThat(stack.bidlake("statement", "2025-03", "--advertiser=sushi", "--format=json")
                        .json()
                        .get(0)
                        .toString())
                .contains("\"gross\":2585,\"unbillable\":{\"BOT\":100},\"net\":2485,\"adjustments\":0,\"total\":2485");
        assertThat(refusal("close", "2025-05")).contains("the next is 2025-04");
    }

    @Test
    @Order(3)
    void whatChangesLaterIsAnAdjustmentOfTheNextMonthWhichEndsInAnotherZone() throws IOException {
        Feeds.unlimited(config, "\"time_zone\": \"Asia/Kolkata\"");
        Feeds.config(config, "rates.csv", RATES + DINAR + FRANC);
        shown("2025-04-30T18:29:59Z", "before-midnight", "=1+1", "1000 USD", "");
        shown("2025-04-30T18:30:00Z", "midnight", "=1+1", "2000 USD", "");
        shown("2025-03-20T12:00:00Z", "late", "oil", "3250 USD", ",'publisher_id':'news'")
                .land(IMPRESSIONS);
        stack.bidlake("void", "impressions", "old-share", "--note", "Refunded").ok();

        assertThat(stack.bidlake("maintain", "--retention=facts", "--accept")
                        .ok()
                        .out())
                .contains("spares the facts from 2025-03-10");
        assertThat(stack.count("db.impressions WHERE impression_id = 'first'")).isZero();
        // The franc's 2.56, the late 3.25 and the void's -8.
        assertThat(stack.bidlake("verify").ok().out())
                .containsPattern("2025-03 +25.902425 +\\+ +0 +\\+ +-2.19 += +15.811625 +\\+ +7.9008\n");
        stack.bidlake("close", "2025-04").ok();

        assertThat(lines("2025-04"))
                .containsExactlyInAnyOrder(
                        "oil|c2|CHARGE|2025-04|1|0|6.5|2|KWD",
                        "=1+1|c2|CHARGE|2025-04|1|0|1|1|USD",
                        "news|null|CHARGE|2025-04|1|0|3.25|3.25|USD",
                        "oil|c2|ADJUSTMENT|2025-03|1|0|3.25|1|KWD",
                        // The void, and the franc, which was counted but not priced.
                        "sushi|c1|ADJUSTMENT|2025-03|-1|0|-5.44|-850|JPY",
                        // 0.5 of 3.25, less 0.8 of 8.
                        "news|null|ADJUSTMENT|2025-03|0|0|-4.775|-4.78|USD");
    }

    @Test
    @Order(4)
    void deletedFactsCauseNoAdjustmentAndAReleasedEventOfTheirDayCausesOne() {
        assertThat(stack.bidlake("maintain", "--retention=facts", "--accept")
                        .ok()
                        .out())
                .contains("from 2025-04-30T00:00:00Z on. 2025-05 is not closed");
        assertThat(stack.lines("SELECT impression_id FROM db.impressions"))
                .containsExactlyInAnyOrder("before-midnight", "midnight");
        shown("2025-03-16T12:00:00Z", "very-late", "oil", "3250 USD", "").land(IMPRESSIONS);
        assertThat(stack.bidlake("release", "--note=It is new").ok().out()).contains("Released 1 event.");

        for (String month : List.of("2025-05", "2025-06")) {
            stack.bidlake("maintain", "--retention=facts", "--accept").ok();
            stack.bidlake("close", month).ok();
        }

        assertThat(lines("2025-05"))
                .containsExactlyInAnyOrder(
                        "=1+1|c2|CHARGE|2025-05|1|0|2|2|USD", "oil|c2|ADJUSTMENT|2025-03|1|0|3.25|1|KWD");
        assertThat(lines("2025-06")).isEmpty();
        assertThat(lines("2025-03")).containsExactlyInAnyOrderElementsOf(MARCH);
    }

    @Test
    @Order(5)
    void aLineThatIsChangedByHandIsNoticedAndCanBeRestored() {
        stack.query("UPDATE db.statement_lines SET amount = amount + 1 WHERE party_id = 'news' AND period = '2025-03'");
        assertThat(stack.bidlake("verify").out()).contains("a line of 2025-03 for news was changed");

        stack.query("DELETE FROM db.statement_lines WHERE period = '2025-03'");
        assertThat(refusal("statement", "2025-03")).contains("are missing");
        stack.bidlake("close", "2025-03").ok();

        assertThat(lines("2025-03")).containsExactlyInAnyOrderElementsOf(MARCH);
        stack.bidlake("verify").ok();
    }

    /** July and August are closed while a feed of theirs is still to come. */
    @Test
    @Order(6)
    void eachPartysLinesOfAGeneratedQuarterAddUpToWhatItsContractMakesOfTheGeneratorsTotals() throws IOException {
        SeededContracts contracts = new SeededContracts(Long.getLong("seed", 1));
        Feeds.unlimited(config, "");
        Feeds.config(
                config,
                "rates.csv",
                RATES + DINAR + FRANC + "2020-01-01,EUR,1.1\n2020-01-01,GBP,1.3\n2025-07-20,EUR,1.0375\n");
        String july = "SELECT * FROM db.statement_lines WHERE period = '2025-07'";
        String quarter = " FROM db.statement_lines WHERE period >= '2025-07'";

        JsonNode first = generate(7, "bid-requests", "impressions", "clicks", "conversions", "tracking-events");
        Feeds.config(
                config,
                "terms.csv",
                contracts.terms(Files.readString(config.resolve("terms.csv")), "2025-07-01", first));
        stack.bidlake("close", "2025-07", "--accept").ok();
        List<String> firstLines = stack.lines(july);
        generate(7, "bid-responses");
        JsonNode second = generate(8, "bid-responses", "impressions", "conversions");
        stack.bidlake("close", "2025-08", "--accept").ok();
        generate(8, "bid-requests", "clicks", "tracking-events");
        JsonNode third = generate(9, RawTopic.names().toArray(String[]::new));
        stack.bidlake("close", "2025-09", "--accept=rejected").ok();

        Map<Object, Object> owners = stack
                .query("SELECT DISTINCT campaign_id, advertiser_id FROM db.impressions WHERE campaign_id LIKE 'cmp-%'")
                .stream()
                .collect(Collectors.toMap(row -> row.get(0), row -> row.get(1)));
        Map<String, Double> due = contracts.owed(List.of(first, second, third), owners);
        List<List<Object>> billed =
                stack.query("SELECT party_type || ' ' || party_id, sum(amount), count(*)" + quarter + " GROUP BY 1");
        assertThat(billed).hasSizeGreaterThan(20).map(party -> party.get(0)).containsAll(due.keySet());
        assertThat(billed)
                .allSatisfy(party -> assertThat(((BigDecimal) party.get(1)).doubleValue())
                        .as("%s", party.get(0))
                        .isCloseTo(due.getOrDefault((String) party.get(0), 0.0), within(0.005 * (Long) party.get(2))));
        assertThat(stack.lines("SELECT DISTINCT item" + quarter))
                .contains(
                        "MEDIA",
                        "IMPRESSIONS",
                        "VIEWABLE_IMPRESSIONS",
                        "CLICKS",
                        "COMPLETED_VIEWS",
                        "FEE",
                        "MINIMUM",
                        "OVERDELIVERY");
        assertThat(stack.lines("SELECT DISTINCT period, for_period" + quarter + " AND kind = 'ADJUSTMENT'"))
                .contains("2025-08|2025-07", "2025-09|2025-08");
        assertThat(stack.lines(july)).isNotEmpty().containsExactlyInAnyOrderElementsOf(firstLines);
        assertThat(stack.bidlake("verify").ok().out()).contains("the statements equal the facts");
    }

    private JsonNode generate(int month, String... topics) {
        return stack.bidlake(
                        "generate",
                        "--json",
                        "--untidy",
                        "--requests=3000",
                        "--win-rate=0.5",
                        "--click-rate=0.3",
                        "--seed=" + (month - 6),
                        "--history=20d",
                        "--until=" + YearMonth.of(2025, month + 1) + "-01T00:00:00Z",
                        "--only=" + String.join(",", topics))
                .json();
    }

    @Test
    @Order(7)
    void aMonthIsRefusedInItsGraceTimeAndWhileMessagesAreLost() throws IOException {
        Feeds.unlimited(config, "\"close_after\": \"36500d\"");
        assertThat(refusal("close", "2025-10")).contains("within its grace time");

        Feeds.unlimited(config, "");
        shown("2025-10-16T12:00:00Z", "lost", "oil", "3250 USD", "").land(IMPRESSIONS);
        stack.query("DELETE FROM db.impressions WHERE impression_id = 'lost'");
        assertThat(refusal("close", "2025-10", "--accept")).contains("LOST");
    }
}
