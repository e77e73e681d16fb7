package io.bidlake.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.api.http.Access;
import io.bidlake.api.http.OpenApi;
import io.bidlake.api.metrics.Dimension;
import io.bidlake.api.metrics.Metric;
import io.bidlake.services.CostSecrecy;
import io.bidlake.settings.Party;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.Profile;
import io.swagger.v3.parser.OpenAPIV3Parser;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The real service with no Trino and no Kafka behind it: what it refuses by itself. The end-to-end tests have the rest. */
class MetricsApiTest {
    private static final String OPERATOR = "operator-0123456789abcdef";
    private static final String ADVERTISER = "advertiser-0123456789abcdef";
    private static final String PUBLISHER = "publisher-0123456789abcdef";
    private static final String INGEST = "/api/v1/events/ingest";
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    @TempDir
    private static Path folder;

    @AutoClose
    private static MetricsApi open;

    @AutoClose
    private static MetricsApi guarded;

    @AutoClose
    private static Socket closedPort;

    @BeforeAll
    static void start() throws IOException {
        // Bound, so that nobody else can listen there.
        closedPort = new Socket();
        closedPort.bind(new InetSocketAddress("127.0.0.1", 0));
        open = new MetricsApi(away(), Access.OPEN, "127.0.0.1", 0);
        guarded = new MetricsApi(
                away(),
                tokens("\uFEFF# Ours.\r\n" + OPERATOR + "\r\n\r\n " + ADVERTISER + "\tAcme Shoes \r\nPublisher\t"
                        + PUBLISHER + " news # Daily"),
                "127.0.0.1",
                0);
    }

    private static Backends away() {
        String address = "127.0.0.1:" + closedPort.getLocalPort();
        return new Backends(
                URI.create("http://" + address),
                settings -> DriverManager.getConnection("jdbc:trino://" + address, "test", null),
                settings -> {
                    Map<String, Object> all = new HashMap<>(settings);
                    all.put("bootstrap.servers", address);
                    return new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer());
                },
                () -> {
                    throw new KafkaException("away");
                },
                () -> {
                    throw new IllegalStateException("away");
                },
                new CostSecrecy(() -> new Profile(Map.of()), () -> {
                    throw new IllegalStateException("away");
                }),
                (kind, month, party) -> {
                    throw new IllegalStateException("away");
                });
    }

    private static Access tokens(String text) throws IOException {
        return Access.read(Files.writeString(folder.resolve("tokens"), text));
    }

    private static HttpResponse<String> call(MetricsApi api, String path, String body, String... headers)
            throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + api.port() + path));
        if (headers.length > 0) {
            request.headers(headers);
        }
        return HTTP.send(
                (body == null ? request : request.POST(HttpRequest.BodyPublishers.ofString(body))).build(),
                HttpResponse.BodyHandlers.ofString());
    }

    private static void assertNames(HttpResponse<String> response, String parameter) throws IOException {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(400);
        assertThat(PlainJson.MAPPER.readTree(response.body()).path("parameter").asText())
                .isEqualTo(parameter);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        metrics?granularity=WEEK | granularity
        metrics?metrics=impressions,1%3Bdrop | metrics
        metrics?metrics=clicks, | metrics
        metrics?group_by=user_id | group_by
        metrics?campaign=c1 | campaign
        metrics?ad_id=a&ad_id=b | ad_id
        metrics?from=yesterday | from
        metrics?to=2030-01-15T12:00:00 | to
        metrics?to=%2B999999999-01-01T00:00:00Z | to
        metrics?from=2030-01-02&to=2030-01-01 | from
        metrics?from=2030-01-01&to=2030-01-09&granularity=MINUTE | from
        metrics?from=2020-01-01&to=2030-01-01 | from
        metrics?format=xml | format
        campaigns?limit=0 | limit
        campaigns?limit=99999999999 | limit
        campaigns?sort=name | sort
        campaigns?from=2000-01-01 | from
        campaigns/c1/live?from=2030-01-01 | from
        funnel?from=2000-01-01 | from
        alerts?limit=1001 | limit
        metrics?time_zone=EST | time_zone
        metrics?time_zone=Europe/Atlantis | time_zone
        campaigns/c1/live?time_zone=%2B05:17 | time_zone
        campaigns/c1/compare?by=country | by
        campaigns/c1/compare?confidence=95 | confidence
        supply?granularity=MINUTE | granularity
        supply?group_by=campaign_id | group_by
        statements?period=2030-13 | period
        statements?party_type=agency | party_type
        """)
    void aBadRequestNamesItsParameter(String path, String parameter) throws Exception {
        assertNames(call(open, "/api/v1/" + path, null), parameter);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        `` | body
        {'event_id':'e' | body
        [] | body
        'text' | body
        {'event_id':'e','event_id':'f','event_type':'CLICK'} | body
        {'event_type':'CLICK'} | event_id
        {'event_id':' ','event_type':'CLICK'} | event_id
        {'event_id':'e','event_type':'VIEW'} | event_type
        {'event_id':'e','event_type':'CLICK','bid_amout':1} | bid_amout
        {'event_id':'e','event_type':'CLICK','bid_amount':-1} | bid_amount
        {'event_id':'e','event_type':'CLICK','bid_amount':0.0000001} | bid_amount
        {'event_id':'e','event_type':'CLICK','bid_amount':1e999999999} | bid_amount
        {'event_id':'e','event_type':'CLICK','bid_amount':1e-999999999} | bid_amount
        {'event_id':'e','event_type':'CLICK','bid_amount':'free'} | bid_amount
        {'event_id':'e','event_type':'CLICK','revenue':1} | revenue
        {'event_id':'e','event_type':'CLICK','country':['US']} | country
        {'event_id':'e','event_type':'CLICK','event_time':'noon'} | event_time
        [{'event_id':'e','event_type':'CLICK'},7] | events[1].event_id
        {'events':[{'event_id':'e'}]} | events[0].event_type
        """)
    void aBadEventNamesItsField(String body, String field) throws Exception {
        assertNames(call(open, INGEST, body.replace('\'', '"')), field);
    }

    @Test
    void limitsTheBodyAndTheBatch() throws Exception {
        String event = "{\"event_id\":\"e\",\"event_type\":\"CLICK\"}";
        assertNames(call(open, INGEST, Collections.nCopies(1_001, event).toString()), "body");
        assertThat(call(open, INGEST, event + " ".repeat(1 << 20)).statusCode()).isEqualTo(413);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/api/v1/metrics",
                "/api/v1/metrics?campaign_id=c&granularity=DAY",
                "/api/v1/campaigns",
                "/api/v1/campaigns/c/live",
                "/api/v1/campaigns/c/compare",
                "/api/v1/supply",
                "/api/v1/statements",
                "/api/v1/funnel",
                "/api/v1/alerts",
                "/api/v1/data-quality",
                "/health"
            })
    void anOutageIs503(String path) throws Exception {
        assertThat(call(open, path, null).statusCode()).isEqualTo(503);
    }

    @Test
    void noEventIsAcceptedWithoutKafka() throws Exception {
        HttpResponse<String> response = call(
                open,
                INGEST,
                Collections.nCopies(1_000, "{\"event_id\":\"e\",\"event_type\":\"CLICK\"}")
                        .toString());
        assertThat(response.statusCode()).isEqualTo(503);
        assertThat(response.body()).contains("Kafka is not available");
    }

    /** 503 is what a caller gets who is let in. */
    @ParameterizedTest
    @CsvSource({
        "/api/v1/metrics,503,403,503",
        "/api/v1/metrics?advertiser_id=Acme+Shoes,503,403,503",
        "/api/v1/metrics?advertiser_id=rival,403,403,503",
        "/api/v1/campaigns,503,403,503",
        "/api/v1/campaigns/c/live,503,403,503",
        "/api/v1/campaigns/c/live?advertiser_id=Acme+Shoes,503,403,503",
        "/api/v1/campaigns/c/live?advertiser_id=rival,403,403,503",
        "/api/v1/campaigns/c/compare?advertiser_id=rival,403,403,503",
        "/api/v1/campaigns/c/compare,503,403,503",
        "/api/v1/alerts,503,403,503",
        "/api/v1/supply?publisher_id=news,403,503,503",
        "/api/v1/supply?publisher_id=rival,403,403,503",
        "/api/v1/statements,503,503,503",
        "/api/v1/statements?party_id=news,403,503,503",
        "/api/v1/statements?party_type=advertiser,503,403,503",
        "/api/v1/caller,200,200,200",
        "/api/v1/funnel,403,403,503",
        "/api/v1/data-quality,403,403,503",
        "/metrics,403,403,200",
        INGEST + ",403,403,400"
    })
    void eachRouteTakesItsTokens(String path, int forAdvertiser, int forPublisher, int forOperator) throws Exception {
        String body = path.equals(INGEST) ? "{}" : null;
        assertThat(call(guarded, path, body).statusCode()).isEqualTo(401);
        assertThat(call(guarded, path, body, "Authorization", "Bearer " + OPERATOR + "x")
                        .statusCode())
                .isEqualTo(401);
        assertThat(call(guarded, path, body, "Authorization", "Bearer " + ADVERTISER)
                        .statusCode())
                .isEqualTo(forAdvertiser);
        assertThat(call(guarded, path, body, "Authorization", "Bearer " + PUBLISHER)
                        .statusCode())
                .isEqualTo(forPublisher);
        assertThat(call(guarded, path, body, "Authorization", "bearer " + OPERATOR)
                        .statusCode())
                .isEqualTo(forOperator);
    }

    @Test
    void withoutTokensItIsForThisMachineAndItsOwnPagesOnly() throws Exception {
        assertThatThrownBy(() -> Access.OPEN.checkMayListenOn("0.0.0.0")).hasMessageContaining("give --tokens");
        assertThatThrownBy(() -> Access.OPEN.checkOrigin("localhost.other.example:8090", null))
                .hasMessageContaining("only its own pages");
        assertThat(call(open, INGEST, "{}", "Origin", "https://other.example").statusCode())
                .isEqualTo(403);
        assertThat(call(open, INGEST, "{}", "Origin", "http://127.0.0.1:" + open.port())
                        .statusCode())
                .isEqualTo(400);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Acme Shoes  # until # May | Acme Shoes",
                "acme\t#old | acme",
                "shop#1 | shop#1",
                "'#1' | '#1'",
                "'# ours #1' |"
            })
    void aCommentIsNoPartOfATokensAdvertiser(String rest, String advertiser) throws IOException {
        assertThat(tokens(ADVERTISER + " " + rest)
                        .partyOf("Bearer " + ADVERTISER, OpenApi.Audience.ADVERTISERS)
                        .map(Party::id))
                .isEqualTo(Optional.ofNullable(advertiser));
    }

    @ParameterizedTest
    @CsvSource({
        "COUNTRY,us,USA",
        "COUNTRY,United Kingdom,GBR",
        "COUNTRY,Narnia,Narnia",
        "DEVICE_TYPE,mobile,MOBILE",
        "DEVICE_TYPE,ctv,CONNECTED_TV",
        "DEVICE_TYPE,4,PHONE",
        "AD_ID,us,us"
    })
    void aFilterTakesTheSpellingsOfIngest(Dimension dimension, String given, String stored) {
        assertThat(dimension.stored(given)).isEqualTo(stored);
    }

    @Test
    void aFaultInTheTokensNamesItsLineAndNoToken() {
        assertThatThrownBy(() -> tokens(OPERATOR + "\nhunter2"))
                .hasMessageContaining("line 2")
                .hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> tokens(OPERATOR + " acme\n" + OPERATOR)).hasMessageContaining("line 2 repeats");
        assertThatThrownBy(() -> tokens("publisher " + PUBLISHER + " # news"))
                .hasMessageContaining("publisher TOKEN ID");
        assertThatThrownBy(() -> tokens("# None yet.")).hasMessageContaining("has no token");
    }

    @Test
    void servesAValidDescriptionWithEveryNameThatItTakes() throws Exception {
        var parsed = new OpenAPIV3Parser()
                .readContents(call(guarded, "/openapi.json", null).body(), null, null);
        assertThat(parsed.getMessages()).isEmpty();
        Map<String, List<?>> choices = new HashMap<>();
        parsed.getOpenAPI().getPaths().get("/api/v1/metrics").getGet().getParameters().stream()
                .filter(parameter ->
                        parameter.getSchema() != null && parameter.getSchema().getItems() != null)
                .forEach(parameter -> choices.put(
                        parameter.getName(), parameter.getSchema().getItems().getEnum()));
        assertThat(choices.get("metrics")).hasToString(Arrays.toString(Metric.values()));
        assertThat(choices.get("group_by")).hasToString(Arrays.toString(Dimension.values()));
    }

    @Test
    void servesEveryAssetOfTheDashboardItself() throws Exception {
        List<String> assets = Pattern.compile("(?:src|href)=\"([^\"]+)\"")
                .matcher(call(guarded, "/", null).body())
                .results()
                .map(found -> found.group(1))
                .toList();
        assertThat(assets).hasSizeGreaterThan(4);
        for (String asset : assets) {
            assertThat(call(guarded, "/" + asset, null).statusCode()).as(asset).isEqualTo(200);
        }
        assertThat(call(open, "/api/v2/nothing", null).body()).contains("no such route");
    }
}
