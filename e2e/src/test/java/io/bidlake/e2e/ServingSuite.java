package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.BID_REQUESTS;
import static io.bidlake.schemas.RawTopic.BID_RESPONSES;
import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.sums.Summing;
import io.bidlake.local.Service;
import io.bidlake.services.sums.Summed;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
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

/** What the API says while the lake is settled, rolled up, closed and cut, with every value worked out by hand. */
@Order(0)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ServingSuite {
    private static final String MARCH = "from=2025-03-01&to=2025-04-01";
    private static final String SUPPLY = "/api/v1/supply?" + MARCH;
    private static final String NEWS = "a-token-of-the-daily-news";
    private static final String SHOES = "a-token-of-the-shoe-maker";

    @AutoClose
    private final Stack stack = Stack.forLittleTraffic("serving");

    private final Api api = new Api(stack);
    private final Feeds feeds = new Feeds(stack, 0);
    private Path config;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        Stack.assumeTrino();
        config = folder;
        Feeds.config(config, "rates.csv", "date,currency,usd_rate\n2020-01-01,JPY,0.01\n");
        Feeds.config(
                config,
                "terms.csv",
                "from_date,party_type,party_id,currency,share\n2020-01-01,PUBLISHER,news,JPY,0.5\n");
        stack.shell().with("BIDLAKE_CONFIG", config.toString()).bidlake("up").ok();
    }

    private static String bid(String request, String seat, String fields) {
        return "'id':'%s','seatbid':[{'seat':'%s','bid':[{'id':'%2$s','cid':'c1','ext':{'advertiser_id':'shoes'},%s}]}]"
                .formatted(request, seat, fields);
    }

    /** The requests are a second before midnight in Berlin, and the rest after it. They come in the reverse order. */
    private void landAuctions() {
        String asked = "2025-03-10T22:59:59Z";
        String later = "2025-03-10T23:00:01Z";
        String site = "'site':{'domain':'news.example','publisher':{'id':'news'}},'device':{'geo':{'country':'USA'}}";
        feeds.at(
                        asked,
                        BID_REQUESTS,
                        "'id':'page','imp':[{'id':'1','banner':{}},{'id':'2','banner':{},'video':{},'pmp':{'deals':[{'id':'d1'}]}}],"
                                + site)
                .at(asked, BID_REQUESTS, "'id':'test','test':1,'imp':[{'id':'1','banner':{}}]," + site)
                .at(
                        asked,
                        BID_REQUESTS,
                        "'id':'game','imp':[{'id':'1','video':{},'pmp':{'private_auction':1,'deals':[{'id':'d2'}]}}],'app':{'bundle':'com.game','publisher':{'id':'apps'}}")
                .at(later, BID_RESPONSES, bid("page", "a", "'impid':'1','price':3000"))
                .at(later, BID_RESPONSES, bid("page", "b", "'impid':'1','price':2000"))
                .at(later, BID_RESPONSES, bid("page", "c", "'impid':'2','price':12000,'dealid':'d1','mtype':2"))
                .at(later, BID_RESPONSES, bid("test", "a", "'impid':'1','price':3000"))
                .at(later, BID_RESPONSES, bid("game", "a", "'impid':'1','price':20000,'dealid':'d2'"))
                .at(
                        later,
                        IMPRESSIONS,
                        "'impression_id':'i1','request_id':'page','imp_id':'1','bidder_id':'a','win_price':2500")
                .at(later, IMPRESSIONS, "'impression_id':'i2','request_id':'page','imp_id':'2','win_price':10000")
                .at(later, IMPRESSIONS, "'impression_id':'i3','request_id':'test','win_price':1000")
                .at("2025-03-10T23:00:09Z", CLICKS, "'click_id':'k1','impression_id':'i1','cost':0.5")
                .at("2025-05-01T23:50:00Z", BID_REQUESTS, "'id':'may','imp':[{'id':'1','banner':{}}]," + site)
                .at("2025-05-01T23:50:01Z", BID_RESPONSES, bid("may", "a", "'impid':'1','price':1000,'dealid':'d3'"))
                .at("2025-05-01T23:50:02Z", IMPRESSIONS, "'impression_id':'may','request_id':'may','win_price':1000")
                .at("2025-05-01T23:50:03Z", CLICKS, "'click_id':'may','impression_id':'may'")
                .at("2025-05-02T07:00:00Z", CONVERSIONS, "'conversion_id':'may','click_id':'may','cost_usd':3")
                .land(CONVERSIONS)
                .land(CLICKS)
                .land(IMPRESSIONS)
                .land(BID_RESPONSES)
                .land(BID_REQUESTS);
    }

    @Test
    @Order(1)
    void supplyFollowsSettlement() {
        assertThat(api.lines(SUPPLY)).isEmpty();
        landAuctions();
        stack.bidlake("void", "impressions", "i2", "--note=Refunded", "--accept")
                .ok();

        awaitLines(SUPPLY, "null|3|4|2|0|0.666666667|0.5|13|3|6500");
        assertThat(api.lines(SUPPLY + "&counts=billable", "impressions", "spend", "ecpm"))
                .containsExactly("1|3|3000");
        assertThat(api.lines(SUPPLY + "&group_by=publisher_id,site_domain,app_bundle,country"))
                .containsExactly(
                        "null|news|news.example|null|USA|2|3|2|0|1|0.666666667|13|3|6500",
                        "null|apps|null|com.game|null|1|1|0|0|0|0|0|0|null");
        assertThat(api.lines(SUPPLY + "&group_by=media_type", "media_type", "offered_imps", "bids", "spend"))
                .containsExactly("video|2|2|10", "banner|2|2|3");
        assertThat(api.lines(SUPPLY + "&group_by=deal_id", "deal_id", "offered_imps", "bids", "spend"))
                .containsExactly("d1|1|1|10", "null|2|2|3", "d2|1|1|0");
        assertThat(api.lines(SUPPLY + "&group_by=bidder_id&sort=bids&limit=2", "bidder_id", "offered_imps", "win_rate"))
                .containsExactly("a|null|0.5", "b|null|0");
        assertThat(api.lines(
                        SUPPLY + "&granularity=DAY&time_zone=Europe/Berlin&country=us",
                        "window_start",
                        "offered_imps",
                        "bids"))
                .containsExactly("2025-03-10T00:00:00+01:00|2|0", "2025-03-11T00:00:00+01:00|0|3");
        assertThat(api.lines(
                        "/api/v1/supply?from=2025-05-02&to=2025-05-03&site_domain=News.Example&group_by=deal_id",
                        "deal_id",
                        "spend"))
                .as("a conversion's cost goes by its click")
                .containsExactly("d3|3");
        // This midnight is within the hour of the requests, which must count on only one of its days.
        assertThat(Stream.of("from=2025-03-10&to=2025-03-11", "from=2025-03-11&to=2025-03-12")
                        .flatMap(day ->
                                api.lines("/api/v1/supply?time_zone=%2B01:30&" + day, "offered_imps", "bids").stream()))
                .containsExactly("3|0", "0|4");
    }

    @Test
    @Order(2)
    void theFunnelReadsTheFactsOnlyOfHoursThatHaveChanged() {
        stack.bidlake("generate", "--requests=5000", "--history=2h", "--until=2025-04-02T12:00:00Z")
                .ok();
        stack.bidlake("settle", "--accept").ok();
        feeds.at("2025-03-10T23:30:00Z", CLICKS, "'click_id':'k2','advertiser_id':'shoes'")
                .land(CLICKS);

        assertThat(api.lines("/api/v1/funnel?" + MARCH))
                .containsExactly("requests|2", "bids|5", "impressions|2", "clicks|2", "conversions|0");
        assertThat(RowsRead.by(
                        stack,
                        () -> Stream.of("/api/v1/funnel?from=2025-03-01&to=2025-05-01", "/api/v1/data-quality")
                                .forEach(api::get)))
                .isBetween(1L, 4_000L);
    }

    @Test
    @Order(3)
    void liveFollowsTheTablesWithoutReadingThemAgain() {
        Instant now = Instant.now();
        // Its midnight is hours away, in both directions.
        String live = "/api/v1/campaigns/now/live?format=csv&time_zone="
                + ZoneOffset.ofHours(12 - now.atZone(ZoneOffset.UTC).getHour());
        Consumer<String> awaitLive = expected -> Stack.eventually()
                .untilAsserted(() -> assertThat(figures(api, live)).isEqualTo(expected));
        awaitLive.accept("0 0 0, 0 0 0");
        TrinoQueries trino = new TrinoQueries(stack);
        List<JsonNode> earlier = trino.all();

        Map.of("recent", 0, "earlier", 3, "yesterday", 14)
                .forEach((id, hoursAgo) -> feeds.at(
                        now.minus(Duration.ofHours(hoursAgo)).toString(),
                        IMPRESSIONS,
                        "'impression_id':'" + id + "','campaign_id':'now','win_price':2000"));
        feeds.at(now.toString(), IMPRESSIONS, "'impression_id':'moved','request_id':'late','win_price':1000")
                .land(IMPRESSIONS);
        awaitLive.accept("2 4 4, 1 2 2");
        assertThat(trino.since(earlier))
                .noneMatch(query -> query.path("query").asText().contains("FOR VERSION AS OF"));

        feeds.at(
                        now.toString(),
                        BID_RESPONSES,
                        bid("late", "a", "'impid':'1','price':1000").replace("c1", "now"))
                .land(BID_RESPONSES);
        stack.bidlake("void", "impressions", "earlier", "--note=Refunded", "--accept")
                .ok();
        awaitLive.accept("3 5 3, 2 3 3");

        earlier = trino.all();
        assertThat(stack.bidlake("maintain").ok().out()).contains("Rolled up");
        stack.query(
                "UPDATE db.metric_deltas SET spend_usd = 7 WHERE campaign_id = 'now' AND unbillable_impressions = 1");
        awaitLive.accept("3 10 8, 2 3 3");
        assertThat(trino.since(earlier).stream()
                        .map(query -> query.path("query").asText())
                        .filter(text -> text.contains("to_unixtime(CASE")))
                .isNotEmpty()
                .allMatch(text -> text.contains("$path"));
        withSecondApi(url -> assertThat(figures(new Api(url, SHOES), live)).isEqualTo("1 1 1, 1 1 1"));
        stack.query(
                "UPDATE db.metric_deltas SET spend_usd = 2 WHERE campaign_id = 'now' AND unbillable_impressions = 1");
        awaitLive.accept("3 5 3, 2 3 3");
    }

    /** Impressions, spend and billable spend: of today, and of the last hour. */
    private static String figures(Api api, String path) {
        return api.text(path)
                .lines()
                .skip(1)
                .map(row -> row.split(",", -1))
                .map(cells -> cells[1] + " " + cells[4] + " " + cells[13])
                .collect(Collectors.joining(", "));
    }

    @Test
    @Order(4)
    void eachPartySeesItsOwnStatements() {
        assertThat(api.text("/api/v1/statements?period=2025-03")).contains("2025-03 is not a closed month");
        stack.bidlake("close", "2025-03").ok();
        assertThat(api.lines("/api/v1/statements?period=2025-03&party_id=nobody"))
                .isEmpty();

        withSecondApi(url -> {
            assertThat(new Api(url, SHOES).lines("/api/v1/statements?detail=totals"))
                    .containsExactly("2025-03|ADVERTISER|shoes|USD|14|11|3|0|3");
            Api news = new Api(url, NEWS);
            // Half of 3 USD, in yen. The void and the test are left out.
            assertThat(news.lines("/api/v1/statements?period=2025-03"))
                    .containsExactly(
                            "2025-03|PUBLISHER|news|JPY|null|CHARGE|2025-03|1|1|0|150|550|1.5|MEDIA|1|150|null");
            assertThat(news.lines(SUPPLY + "&group_by=publisher_id", "publisher_id", "impressions", "spend"))
                    .containsExactly("news|2|null");
        });
    }

    @Test
    @Order(4)
    void anAdvertiserIsNotShownAlertsThatTellOfOthersSpend() {
        String click = "'click_id':'%s','campaign_id':'%s','advertiser_id':%s,'cost':%d";
        feeds.at("2025-06-01T08:00:00Z", CLICKS, click.formatted("a1", "own", "'shoes'", 95))
                .at("2025-06-01T09:00:00Z", CLICKS, click.formatted("a2", "own", null, 5))
                .at("2025-06-01T08:00:00Z", CLICKS, click.formatted("b1", "shared", "'shoes'", 5))
                .at("2025-06-01T09:00:00Z", CLICKS, click.formatted("b2", "shared", "'hats'", 95))
                .at("2025-06-01T08:00:00Z", CLICKS, click.formatted("c1", "unclear", "'shoes'", 5))
                .at("2025-06-01T09:00:00Z", CLICKS, click.formatted("c2", "unclear", null, 95))
                .land(CLICKS);
        stack.query(
                "INSERT INTO db.alerts (campaign_id, alert_type, severity, window_start, observed, baseline, message)"
                        + " SELECT id, 'BUDGET', 'CRITICAL', TIMESTAMP '2025-06-01 08:00 UTC', 100, 100, 'Spent'"
                        + " FROM UNNEST(ARRAY['own', 'shared', 'unclear']) AS campaigns (id)");
        stack.query(
                "INSERT INTO db.alerts (campaign_id, alert_type, severity, window_start, observed, baseline, message, advertiser_id)"
                        + " SELECT 'shared', 'BUDGET', 'CRITICAL', TIMESTAMP '2025-06-01 08:00 UTC', 5, 5, 'Spent', id"
                        + " FROM UNNEST(ARRAY['shoes', 'hats']) AS advertisers (id)");
        Stack.eventually()
                .until(() -> api.lines("/api/v1/metrics?granularity=TOTAL&from=2025-06-01&to=2025-06-02", "spend")
                        .equals(List.of("300")));

        withSecondApi(url -> assertThat(new Api(url, SHOES)
                        .lines(
                                "/api/v1/alerts?from=2025-06-01&to=2025-06-01T08:30:00Z",
                                "campaign_id",
                                "advertiser_id"))
                .containsExactly("own|null", "shared|shoes"));
        String shared = "/api/v1/metrics?granularity=TOTAL&from=2025-06-01&to=2025-06-02&campaign_id=shared";
        assertThat(api.get(shared).path("advertiser_ids")).hasToString("[\"hats\",\"shoes\"]");
        assertThat(api.lines(
                        "/api/v1/campaigns?from=2025-06-01&to=2025-06-02", "campaign_id", "advertiser_id", "spend"))
                .containsExactly("own|shoes|100", "unclear|shoes|100", "shared|hats|95", "shared|shoes|5");
        assertThat(api.get(shared + "&advertiser_id=shoes").has("advertiser_ids"))
                .isFalse();
    }

    @Test
    @Order(4)
    void aBillableExperimentDropsTheConversionsOfTheClicksThatItDrops() {
        String time = "2025-07-01T08:00:00Z";
        Map.of("real", "", "bot", ",'ua':'Googlebot/2.1'", "again", "")
                .forEach((id, more) -> feeds.at(
                                time,
                                CLICKS,
                                "'click_id':'" + id + "','impression_id':'one','campaign_id':'x','ad_id':'a'" + more)
                        .at(time, CONVERSIONS, "'conversion_id':'" + id + "','click_id':'" + id + "'"));
        feeds.land(CLICKS, CONVERSIONS);
        stack.bidlake("settle").ok();

        String compare = "/api/v1/campaigns/x/compare?from=2025-07-01&to=2025-07-02";
        Stack.eventually()
                .untilAsserted(() -> assertThat(api.lines(compare + "&counts=billable", "clicks", "conversions"))
                        .containsExactly("1|1"));
        assertThat(api.lines(compare, "clicks", "conversions")).containsExactly("3|3");
    }

    @Test
    @Order(5)
    void theSumsOutliveTheFacts() {
        stack.bidlake("maintain", "--retention=facts,minutes", "--keep=hours=9999d,days=9999d", "--accept")
                .ok();
        assertThat(stack.count("db.impressions WHERE impression_id LIKE 'i_'")).isZero();
        stack.bidlake("settle").ok();

        assertThat(api.lines(SUPPLY + "&sort=bids")).containsExactly("null|3|4|2|0|0.666666667|0.5|13|3|6500");
        assertThat(api.lines("/api/v1/funnel?" + MARCH))
                .containsExactly("requests|2", "bids|5", "impressions|2", "clicks|2", "conversions|0");
        String days = "/api/v1/metrics?campaign_id=c1&metrics=spend&granularity=DAY&" + MARCH + "&time_zone=";
        assertThat(api.lines(days + "Europe/Berlin")).containsExactly("2025-03-11T00:00:00+01:00|DAY|13");
        assertThat(api.text(days + "Asia/Kolkata")).contains("retention has left only sums by HOUR");
    }

    @Test
    @Order(6)
    void aLateClickOfAClosedMonthIsAnAdjustmentOfTheNext() {
        feeds.at("2025-03-20T12:00:00Z", CLICKS, "'click_id':'k3','campaign_id':'c1','advertiser_id':'shoes','cost':2")
                .land(CLICKS);

        stack.bidlake("close", "2025-04", "--accept").ok();

        assertThat(
                        stack.lines(
                                "SELECT period, for_period, party_id, clicks, amount FROM db.statement_lines WHERE kind = 'ADJUSTMENT'"))
                .containsExactly("2025-04|2025-03|shoes|1|2");
        assertThat(api.lines("/api/v1/statements?period=2025-03&party_id=shoes&detail=totals"))
                .containsExactly("2025-03|ADVERTISER|shoes|USD|14|11|3|0|3");
    }

    @Test
    @Order(7)
    void scheduledUpkeepSumsABusyHourOnceItHasEnded() {
        stack.local(Map.of()).stop(List.of(Service.MONITOR));
        stack.bidlake("settle").ok();
        Instant summed = Instant.parse(stack.with(deployment -> Summed.read(deployment.catalog()))
                .orElseThrow()
                .until());
        LocalDate day = LocalDate.ofInstant(summed, ZoneOffset.UTC).minusDays(2);
        String range = "from=" + day + "&to=" + day.plusDays(1);
        IntConsumer land =
                hour -> stack.bidlake("sql", """
            INSERT INTO db.bid_requests (request_id, imp_id, is_test, source_row_index, event_timestamp, received_at)
            SELECT CAST(uuid() AS varchar), '1', false, 0, TIMESTAMP '%s %d:30:00 UTC', now()
            FROM UNNEST(sequence(1, 1000)), UNNEST(sequence(1, 51))""".formatted(day, hour)).ok();

        land.accept(10);
        assertThat(sumsInARoundAt(summed)).isFalse();
        assertThat(api.lines("/api/v1/funnel?" + range)).startsWith("requests|51000");
        assertThat(stack.count("db.supply_hours WHERE date(hour) = DATE '" + day + "'"))
                .isZero();

        land.accept(15);
        assertThat(sumsInARoundAt(summed.plus(Duration.ofHours(1)))).isTrue();
        assertThat(api.lines("/api/v1/supply?" + range, "offered_imps")).containsExactly("102000");
    }

    private boolean sumsInARoundAt(Instant time) {
        return stack.with(deployment -> {
            try (LockedLake lake = new LockedLake(deployment, Clock.fixed(time, ZoneOffset.UTC), unused -> {})) {
                return new Summing(lake).run(true);
            }
        });
    }

    private void awaitLines(String path, String... expected) {
        Stack.eventually().untilAsserted(() -> assertThat(api.lines(path)).containsExactly(expected));
    }

    private void withSecondApi(Consumer<String> questions) {
        Api.withTokens(stack, SHOES + " shoes\npublisher " + NEWS + " news\n", questions);
    }
}
