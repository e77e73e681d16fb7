package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.local.Service;
import io.bidlake.services.sql.Query;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Every route against the same question asked of the fact tables, which hold the demo's day of traffic by now. */
@Order(2)
class ApiIT extends OnSharedStack {
    private static final String FACTS = """
        (SELECT event_timestamp AS time, campaign_id, advertiser_id, ad_group_id, ad_id, device_type, device_geo_country AS country, device_geo_region AS region, 1 AS i, 0 AS c, 0 AS v, spend_usd, NULL AS revenue_usd FROM db.impressions WHERE NOT is_test
         UNION ALL SELECT event_timestamp, campaign_id, advertiser_id, ad_group_id, ad_id, device_type, device_geo_country, device_geo_region, 0, 1, 0, spend_usd, NULL FROM db.clicks WHERE NOT is_test
         UNION ALL SELECT event_timestamp, campaign_id, advertiser_id, ad_group_id, ad_id, device_type, device_geo_country, device_geo_region, 0, 0, 1, spend_usd, revenue_usd FROM db.conversions WHERE NOT is_test
         UNION ALL SELECT event_timestamp, campaign_id, advertiser_id, ad_group_id, ad_id, device_type, device_geo_country, device_geo_region, 0, 0, 0, NULL, NULL FROM db.tracking_events
           WHERE unbillable_reason IS NULL AND event_type IN ('START', 'COMPLETE', 'VIEWABLE'))""";
    private static final String SUMS =
            "sum(i), sum(c), coalesce(sum(spend_usd), 0), sum(v), coalesce(sum(revenue_usd), 0)";
    private static final String METRICS = "/api/v1/metrics?metrics=impressions,clicks,spend,conversions,revenue";

    private Api api;
    private final Instant to = Instant.now().truncatedTo(ChronoUnit.HOURS).plus(Duration.ofHours(1));
    private final Instant from = to.minus(Duration.ofHours(20));
    private final String range = "from=" + from + "&to=" + to;

    @BeforeEach
    void needsTrino() {
        Stack.assumeTrino();
        api = new Api(stack);
    }

    private static String between(String column, Instant start, Instant end) {
        return " " + column + " >= " + Query.literal(start) + " AND " + column + " < " + Query.literal(end) + " ";
    }

    private static String period(String unit) {
        return "replace(to_iso8601(date_trunc('" + unit + "', time)), '.000000', ''), '" + unit + "', ";
    }

    /** The API may be some seconds behind the tables. */
    private void assertAgree(Supplier<List<String>> answer, String sql) {
        Stack.eventually()
                .untilAsserted(() ->
                        assertThat(answer.get()).isNotEmpty().containsExactlyInAnyOrderElementsOf(stack.lines(sql)));
    }

    @Test
    void metricsEqualTheFacts() {
        String inRange = " FROM " + FACTS + " WHERE" + between("time", from, to);
        assertAgree(
                () -> api.lines(METRICS + "&campaign_id=cmp-2&granularity=HOUR&group_by=device_type,country&" + range),
                "SELECT " + period("HOUR") + "device_type, country, " + SUMS + inRange
                        + "AND campaign_id = 'cmp-2' GROUP BY 1, 3, 4");
        assertAgree(
                () -> api.lines(METRICS
                        + "&campaign_id=cmp-1&ad_group_id=cmp-1-reach&ad_id=cmp-1-ad-2&country=USA&device_type=PHONE&granularity=MINUTE&"
                        + range),
                "SELECT " + period("MINUTE") + SUMS + inRange
                        + "AND ad_id = 'cmp-1-ad-2' AND country = 'USA' AND device_type = 'PHONE' GROUP BY 1");
        Instant recently = Instant.now().truncatedTo(ChronoUnit.MINUTES).minus(Duration.ofMinutes(50));
        assertAgree(
                () -> api.lines(METRICS + "&granularity=MINUTE&group_by=campaign_id&from=" + recently + "&to=" + to),
                "SELECT " + period("MINUTE") + "campaign_id, " + SUMS + " FROM " + FACTS + " WHERE"
                        + between("time", recently, to) + "GROUP BY 1, 3");
        assertAgree(
                () -> api.lines(
                        "/api/v1/campaigns?" + range,
                        "campaign_id",
                        "advertiser_id",
                        "impressions",
                        "clicks",
                        "spend",
                        "conversions",
                        "revenue"),
                "SELECT campaign_id, advertiser_id, " + SUMS + inRange + "AND campaign_id IS NOT NULL GROUP BY 1, 2");
    }

    @Test
    void daysInATimeZoneAndVariantsEqualTheFacts() {
        LocalDate day = LocalDate.now(ZoneId.of("Asia/Kathmandu")).minusDays(1);
        assertAgree(
                () -> api.lines(METRICS
                        + "&granularity=DAY&time_zone=Asia/Kathmandu&region=CA&advertiser_id=adv-shoes&from=" + day),
                "SELECT format_datetime(time + INTERVAL '345' MINUTE, 'yyyy-MM-dd') || 'T00:00:00+05:45', 'DAY', "
                        + SUMS + " FROM " + FACTS
                        + " WHERE region = 'CA' AND advertiser_id = 'adv-shoes' AND time + INTERVAL '345' MINUTE >= TIMESTAMP '"
                        + day + " 00:00 UTC' GROUP BY 1");
        assertAgree(
                () -> api.lines(
                        "/api/v1/campaigns/cmp-2/compare?" + range, "variant", "impressions", "clicks", "conversions"),
                "SELECT ad_id, sum(i), sum(c), sum(v) FROM " + FACTS
                        + " WHERE campaign_id = 'cmp-2' AND ad_id IS NOT NULL AND" + between("time", from, to)
                        + "GROUP BY 1");
    }

    /** The demo's bids came after its impressions, so only settlement has given those their bidders. */
    @Test
    void supplyEqualsTheFacts() {
        String supply = "/api/v1/supply?publisher_id=pub-1&" + range;
        String theirs = " WHERE publisher_id = 'pub-1' AND NOT is_test AND" + between("event_timestamp", from, to);
        assertAgree(
                () -> api.lines(supply + "&group_by=media_type,country", "media_type", "country", "offered_imps"),
                "SELECT offered, device_geo_country, count(*) FROM db.bid_requests, UNNEST(media_types) AS media (offered)"
                        + theirs + "GROUP BY 1, 2");
        assertAgree(
                () -> api.lines(
                        supply + "&group_by=bidder_id,deal_id",
                        "bidder_id",
                        "deal_id",
                        "bids",
                        "impressions",
                        "spend",
                        "billable_spend"),
                "SELECT bidder_id, deal_id, count_if(kind = 'bid'), count_if(kind = 'impression'), coalesce(sum(spend_usd), 0), coalesce(sum(if(unbillable_reason IS NULL, spend_usd)), 0) FROM ("
                        + "SELECT 'impression' AS kind, bidder_id, deal_id, spend_usd, unbillable_reason FROM db.impressions"
                        + theirs
                        + "UNION ALL SELECT 'click', bidder_id, deal_id, spend_usd, unbillable_reason FROM db.clicks"
                        + theirs + "AND spend_usd > 0"
                        + " UNION ALL SELECT 'conversion', bidder_id, deal_id, spend_usd, unbillable_reason FROM db.conversions"
                        + " LEFT JOIN (SELECT click_id, bidder_id, deal_id FROM db.clicks) USING (click_id)"
                        + theirs + "AND spend_usd > 0"
                        + " UNION ALL SELECT 'bid', bidder_id, deal_id, 0, NULL FROM db.bid_responses WHERE"
                        + between("event_timestamp", from, to)
                        + "AND request_id IN (SELECT request_id FROM db.bid_requests WHERE publisher_id = 'pub-1' AND NOT is_test)) GROUP BY 1, 2");
        assertThat(api.lines("/api/v1/statements")).as("no month is closed").isEmpty();
    }

    /** Asking about many campaigns has the last ones answered from a copy of them all. */
    @Test
    void aQuestionThatManyAskEqualsTheFactsToo() {
        Instant recently = Instant.now().truncatedTo(ChronoUnit.MINUTES).minus(Duration.ofMinutes(55));
        List<String> campaigns = IntStream.rangeClosed(1, 20)
                .mapToObj(number -> "cmp-" + (21 - number))
                .toList();
        api.ingest(
                "{'event_id':'popular','event_type':'CLICK','campaign_id':'cmp-1','device_type':'PHONE','country':'US','event_time':'"
                        + recently + "'}");
        assertAgree(
                () -> campaigns.stream()
                        .flatMap(campaign -> api
                                .lines(METRICS
                                        + "&granularity=MINUTE&group_by=device_type,campaign_id&country=USA&campaign_id="
                                        + campaign + "&from=" + recently)
                                .stream())
                        .toList(),
                "SELECT " + period("MINUTE") + "device_type, campaign_id, " + SUMS + " FROM " + FACTS
                        + " WHERE time >= " + Query.literal(recently) + " AND country = 'USA' AND campaign_id IN ('"
                        + String.join("', '", campaigns) + "') GROUP BY 1, 3, 4");
    }

    @Test
    void liveEqualsTheFacts() {
        assertAgree(
                () -> {
                    JsonNode live = api.get("/api/v1/campaigns/cmp-1/live");
                    assertThat(live.path("freshness_seconds").asDouble(99))
                            .as("a quiet campaign is not stale")
                            .isLessThan(30);
                    return Stream.of("today", "last_hour")
                            .map(name -> name + "|" + live.path(name).path("impressions") + "|"
                                    + Stack.text(live.path(name).path("spend").decimalValue()))
                            .toList();
                },
                "SELECT name, count_if(i = 1 AND time >= since), coalesce(sum(if(time >= since, spend_usd)), 0) FROM "
                        + FACTS
                        + ", (VALUES ('today', date_trunc('day', now())), ('last_hour', date_trunc('minute', now()) - INTERVAL '59' MINUTE)) periods (name, since) WHERE campaign_id = 'cmp-1' GROUP BY 1");
    }

    @Test
    void funnelAndDataQualityEqualTheFacts() {
        String when = between("event_timestamp", from, to);
        assertAgree(
                () -> api.lines("/api/v1/funnel?" + range),
                "SELECT 'requests', count(DISTINCT request_id) FROM db.bid_requests WHERE NOT is_test AND" + when
                        + "UNION ALL SELECT 'bids', count(*) FROM db.bid_responses WHERE" + when
                        + "UNION ALL SELECT stage, events FROM (SELECT sum(i) i, sum(c) c, sum(v) v FROM " + FACTS
                        + " WHERE" + between("time", from, to)
                        + "), UNNEST(ARRAY['impressions', 'clicks', 'conversions'], ARRAY[i, c, v]) AS stages (stage, events)");
        assertAgree(
                () -> api.lines("/api/v1/data-quality?" + range),
                "SELECT source_topic, outcome, sum(messages), sum(late) FROM db.data_quality WHERE"
                        + between("hour", from, to) + "GROUP BY 1, 2");
        assertThat(api.get("/health").path("status").asText()).isEqualTo("UP");
        assertThat(api.text("/metrics"))
                .contains(
                        "bidlake_api_request_seconds_count{route=\"/api/v1/funnel\",status=\"200\"}",
                        "bidlake_api_freshness_seconds");
    }

    @Test
    void postedEventsCountOnceAndExactlyAndStayText() {
        String campaign = "=1+1\\u0027 OR \\u0027\\u0027=\\u0027";
        String about = "'campaign_id':'" + campaign
                + "','advertiser_id':'v1','ad_id':'a1','user_id':'u1','device_type':'MOBILE','country':'US','region':'CA','event_time':'"
                + from.plusMillis(123) + "'";
        String click = "{'event_id':'posted','event_type':'CLICK','bid_amount':0.05," + about + "}";

        assertThat(api.ingest(click)).hasToString("{\"status\":\"ACCEPTED\",\"event_id\":\"posted\"}");
        api.ingest("[" + click
                + ",{'event_id':'posted','event_type':'IMPRESSION','bid_amount':0.000000001," + about + "}"
                + ",{'event_id':'posted-2','event_type':'IMPRESSION','bid_amount':123456789.1," + about + "}"
                + ",{'event_id':'posted','event_type':'CONVERSION','bid_amount':0.85,'revenue':61728395,"
                + about.replace("'user_id':'u1',", "") + "}]");

        String path =
                "/api/v1/metrics?granularity=HOUR&group_by=campaign_id,country&metrics=impressions,clicks,conversions,spend,revenue,ctr,cpc,cpm,conversion_rate,cpa,roas&"
                        + range + "&campaign_id=" + URLEncoder.encode("=1+1' OR ''='", UTF_8);
        String figures =
                "USA|2|1|1|123456790.000000001|61728395|0.5|123456790.000000001|61728395000.0000005|1|123456790.000000001|0.5";
        Stack.eventually()
                .untilAsserted(
                        () -> assertThat(api.lines(path)).containsExactly(from + "|HOUR|=1+1' OR ''='|" + figures));
        assertThat(api.text(path + "&format=csv").lines())
                .hasSize(2)
                .last()
                .isEqualTo(from + ",HOUR,'=1+1' OR ''='," + figures.replace('|', ','));
        stack.awaitLines("SELECT reason FROM quarantine.rejected_events WHERE event_id = 'posted'", "DUPLICATE");
    }

    @Test
    void anAdvertisersTokenSeesOnlyItsCampaignsAndTheirAlerts() throws IOException {
        String token = Stack.uniqueId("a-token-for-this-test");
        int port = stack.port(Service.API) + 1;
        stack.query(
                "INSERT INTO db.alerts (campaign_id, alert_type, severity, window_start, observed, baseline, message) VALUES "
                        + Stream.of("cmp-1", "cmp-2")
                                .map(id -> "('" + id + "', 'CTR_DROP', 'WARNING', " + Query.literal(from)
                                        + ", 0.5, 1.5, 'Fell')")
                                .collect(Collectors.joining(", ")));
        Shell.Running service =
                stack.shell().startBidlake("api", "--port", port, "--tokens", file("tokens", token + " adv-shoes\n"));
        try {
            Api shoes = new Api("http://127.0.0.1:" + port, token);
            assertAgree(
                    () -> shoes.get("/api/v1/campaigns?" + range).findValuesAsText("campaign_id"),
                    "SELECT DISTINCT campaign_id FROM " + FACTS + " WHERE advertiser_id = 'adv-shoes' AND"
                            + between("time", from, to));
            assertThat(shoes.lines(METRICS + "&campaign_id=cmp-2&" + range)).isEmpty();
            assertThat(shoes.get(METRICS + "&group_by=advertiser_id").findValuesAsText("advertiser_id"))
                    .containsOnly("adv-shoes");
            assertThat(shoes.get("/api/v1/campaigns/cmp-2/live").findValuesAsText("impressions"))
                    .containsOnly("0");
            String alerts = "/api/v1/alerts?from=" + from + "&to=" + from.plusSeconds(60);
            assertThat(shoes.lines(alerts)).containsExactly(from + "|cmp-1|CTR_DROP|WARNING|0.5|1.5|Fell|null");
            assertThat(api.get(alerts).findValuesAsText("campaign_id")).containsExactly("cmp-1", "cmp-2");
        } finally {
            service.process().destroy();
            service.finish();
        }
    }
}
