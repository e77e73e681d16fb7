package io.bidlake.collector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.TextFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NoticeReaderTest {
    /** The manual's. */
    static final String KEY = "example-key-that-is-not-a-secret";

    private static final String OLD_KEY = "an-older-key-that-is-still-accepted";
    /** Google's published examples. */
    private static final Map<String, String> PRICE_KEYS = Map.of(
            "encryption_key", "skU7Ax_NL5pPAFyKdkfZjZz2-VhIN8bjj1rVFOaJ_5o=",
            "integrity_key", "arO23ykdNqUQ5LEoQ0FVmPkBd7xB5CO89PDZlSjpFxo=");

    private final List<String> unreadablePrices = new ArrayList<>();
    private final NoticeReader reader = new NoticeReader(
            new SigningKeys(List.of(KEY, OLD_KEY)),
            Exchanges.parse(
                    TextFiles.read(Path.of("../config/example-exchanges.json")), (name, place) -> PRICE_KEYS.get(name)),
            unreadablePrices::add);

    static String signed(String kind, String query) {
        String target = "/v1/" + kind + "?" + query;
        return target + "&sig=" + new LinkSigner(KEY).signature(target);
    }

    private Notice read(String target) {
        String[] parts = target.split("\\?", 2);
        return reader.read(NoticeKind.named(parts[0].replace("/v1/", "")), parts[1], Device.UNKNOWN, 1_000);
    }

    private JsonNode message(String target) {
        return JsonFiles.object(read(target).record().json());
    }

    @Test
    void aUrlBecomesARawMessageThatIsKeyedByItsRequest() {
        assertThat(read(signed("impression", "impression_id=007&auction_id=r+1%2F%C3%A9&test=1&own=x")
                                + "&win_price=2.50")
                        .record())
                .isEqualTo(new RawRecord("impressions", "r 1/é", """
                        {"impression_id":"007","request_id":"r 1/é","test":1,"own":"x","win_price":2.50,\
                        "received_at":1000,"bidlake_mapped":true}"""));
    }

    @Test
    void everyUrlOfTheManualCounts() {
        assertThat(Pattern.compile("/v1/\\w+\\?[^\\s\"`\\]]*(?:\\[\\w+])?")
                        .matcher(TextFiles.read(Path.of("../docs/collector.md")))
                        .results())
                .hasSizeGreaterThan(6)
                .allSatisfy(url -> read(url.group()));
    }

    @Test
    void anOlderKeyCountsAndAStrangersDoesNot() {
        Map<String, String> fields = Map.of("impression_id", "i");

        assertThat(message(new LinkSigner(OLD_KEY).link("impression", fields))).isNotEmpty();
        assertThatThrownBy(() -> read(new LinkSigner(KEY + "!").link("impression", fields)))
                .isInstanceOf(Refusal.class);
        assertThatThrownBy(() -> new SigningKeys(List.of("hunter2"))).hasMessageNotContaining("hunter2");
    }

    @Test
    void anAlteredReorderedOrTruncatedUrlCountsForNothing() {
        Random random = new Random(Long.getLong("seed", 1));
        for (int round = 0; round < 3_000; round++) {
            NoticeKind kind = NoticeKind.ALL.get(random.nextInt(NoticeKind.ALL.size()));
            Map<String, String> fields = new LinkedHashMap<>(Map.of(kind.idField(), "id" + anyText(random)));
            for (String field :
                    List.of("advertiser_id", "campaign_id", "user_id").subList(0, random.nextInt(1, 4))) {
                fields.put(field, anyText(random));
            }
            String query = new LinkSigner(KEY).link(kind.name(), fields).replaceFirst("^.*?\\?", "");
            JsonNode message = message(kind.path() + "?" + query);
            fields.forEach(
                    (field, value) -> assertThat(message.path(field).asText()).isEqualTo(value));

            int at = random.nextInt(query.length());
            String before = query.substring(0, at);
            char other = (char) random.nextInt('!', '~');
            List<String> parameters = Arrays.asList(query.split("&"));
            Collections.shuffle(parameters, random);
            NoticeKind otherKind = NoticeKind.ALL.get(random.nextInt(NoticeKind.ALL.size()));
            List<String> tampered = new ArrayList<>(List.of(otherKind.path() + "?" + query));
            List.of(
                            before,
                            query.substring(at),
                            before + other + query.substring(at),
                            before + other + query.substring(at + 1),
                            before + query.substring(at + 1),
                            String.join("&", parameters),
                            String.join("&", parameters.subList(1, parameters.size())),
                            "publisher_id=p&" + query)
                    .forEach(each -> tampered.add(kind.path() + "?" + each));
            tampered.removeIf((kind.path() + "?" + query)::equals);
            for (String target : tampered) {
                assertThatThrownBy(() -> read(target), "%s", target).hasMessageContaining("signature");
            }
        }
    }

    private static String anyText(Random random) {
        List<String> pieces = List.of("a", "7", " ", "+", "%", "%26", "&sig=", "=", "?", "#", "\n", "\"", "é", "😀");
        return String.join(
                "",
                random.ints(random.nextInt(6), 0, pieces.size())
                        .mapToObj(pieces::get)
                        .toList());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            impression | impression_id=i&win_price=2  | win_price=9&winPrice=9&clearing_price=9&win%5Fprice=9
            impression | impression_id=i&winPrice=2   | win_price=9
            impression | impression_id=i&win_price=   | win_price=9
            impression | impression_id=i              | advertiser_id=a&publisher_id=p&exchange=x&campaign_id=c&seat=s
            impression | impression_id=i              | multiplier=9&currency=JPY&test=1&ts=1&received_at=1&ua=x&cb=123
            impression | request_id=r&bid_id=b        | impression_id=i&event_id=e&sig=0&bidlake_mapped=false&code=1
            click      | impression_id=i              | click_url=https://other.example&click_id=c&cost=9
            conversion | order_id=o&amount=5          | conversion_id=p&revenue=9&currency=JPY&refund_of=x&cost_usd=9
            conversion | order_id=o&click_id=c&gdpr=1 | click_id=d&gdpr=0&advertiser_id=a&user_id=u
            """)
    void whatFollowsTheSignatureOverridesNothingAndNamesNoParty(String kind, String query, String added) {
        assertThat(read(signed(kind, query) + "&" + added)).isEqualTo(read(signed(kind, query)));
    }

    @Test
    void aShopAddsItsOrder() {
        String url = signed("conversion", "advertiser_id=shoes");

        assertThat(read(url + "&order_id=1001&amount=59.90&currency=EUR&click_id=c&gdpr_consent=CP-x")
                        .record()
                        .json())
                .startsWith("""
                        {"advertiser_id":"shoes","conversion_id":"1001","amount":59.90,"currency":"EUR",\
                        "click_id":"c","consent":"CP-x",""");
        assertThatThrownBy(() -> read(url + "&order_id=&amount=1")).hasMessageContaining("needs conversion_id");
    }

    @Test
    void twoOrdersStayTwoAndNameOnlyTheirAdvertisersEvents() {
        String url = signed("conversion", "advertiser_id=shoes");

        assertThat(message(url + "&event_id=purchase&order_id=1")
                        .path("conversion_id")
                        .asText())
                .isEqualTo("1");
        assertThat(message(url + "&order_id=%E4100")).isNotEqualTo(message(url + "&order_id=%F6100"));
        for (String added : List.of("click_id", "refund_of")) {
            assertThatThrownBy(() -> read(signed("conversion", "currency=USD") + "&order_id=1&" + added + "=x"))
                    .hasMessageContaining("must sign advertiser_id");
        }
    }

    @Test
    void differentPeopleAndAdsGetDifferentIds() {
        String query = signed("click", "impression_id=i").split("\\?", 2)[1];
        String unfilled = signed("click", "impression_id=%25%25IMP%25%25");
        NoticeKind click = NoticeKind.named("click");

        assertThat(reader.read(click, query, new Device("scanner", null, false), 0)
                        .record()
                        .key())
                .isNotEqualTo(reader.read(click, query, new Device("person", null, false), 0)
                        .record()
                        .key());
        assertThat(message(unfilled)).isNotEqualTo(message(unfilled));
        assertThatThrownBy(() -> read(signed("impression", "request_id=r")))
                .hasMessageContaining("needs impression_id");
    }

    @Test
    void aUrlForOneAdHasOneIdAndASharedClickANewOneEachTime() {
        String click = signed("click", "impression_id=i&click_url=https%3A%2F%2Fshop.example%2F%3Fc%3D%7Bclick_id%7D");
        String shared = signed("click", "campaign_id=newsletter");
        String id = message(click).path("click_id").asText();

        assertThat(read(click + "&cb=1").destination()).isEqualTo("https://shop.example/?c=" + id);
        assertThat(message(signed("click", "impression_id=j")).path("click_id").asText())
                .isNotEqualTo(id);
        assertThat(message(shared).path("click_id"))
                .isNotEqualTo(message(shared).path("click_id"));
        assertThatThrownBy(() -> read(signed("impression", "campaign_id=c")))
                .hasMessageContaining("needs impression_id");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "javascript:alert(1)//https://a.example",
                "//a.example",
                "/path",
                "https:///a.example",
                "https://\\a.example",
                "ftp://a.example",
                " https://a.example",
                "https://a.example/\r\nSet-Cookie: a=b"
            })
    void evenASignedDestinationMustBeAWebAddress(String destination) {
        assertThatThrownBy(() -> read(signed("click", "click_url=" + LinkSigner.encode(destination))))
                .hasMessageContaining("http or https");
    }

    @Test
    void aDestinationIsEscapedForItsHeader() {
        assertThat(Destination.of("https://a.example/é x?q=%20&c={click_id}", "a&b"))
                .isEqualTo("https://a.example/%C3%A9%20x?q=%20&c=a%26b");
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            adx,          YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCce_6msaw,       0.1
            adx,          YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCAWJRxOgA,       1.9
            adx,          YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCce/6msaw%3D%3D, 0.1
            adx,          YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCAWJRxOgA..,     1.9
            adx,          YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCBWJRxOgA,       UNREADABLE
            adx,          YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCAWJRx,          UNREADABLE
            ADX,          YWJjMTIzZGVmNDU2Z2hpN7fhCuPemCAWJRxOgA,       1.9
            adx,          1900,                                         UNREADABLE
            adx,          ${AUCTION_PRICE},                             ${AUCTION_PRICE}
            adx,          AUDIT,                                        AUDIT
            plain-micros, 2500000,                                      2.5
            plain-micros, 25e5,                                         UNREADABLE
            unlisted,     2.5,                                          2.5
            unlisted,     %%PRICE%%,                                    %%PRICE%%
            """)
    void aPriceIsReadAsItsExchangeWritesIt(String exchange, String sent, String cpm) {
        JsonNode message = message(signed("impression", "impression_id=i&exchange=" + exchange) + "&win_price=" + sent);

        assertThat(message.path("win_price").asText()).isEqualTo(cpm);
        assertThat(unreadablePrices).isEqualTo(cpm.equals("UNREADABLE") ? List.of(exchange) : List.of());
    }

    @Test
    void aTypedLinkIsChecked() {
        Links links = new Links("https://ads.example.com", reader.keys());

        assertThat(links.checked(NoticeKind.named("conversion"), Map.of("advertiser_id", "a")))
                .isEqualTo("https://ads.example.com" + signed("conversion", "advertiser_id=a"));
        assertThatThrownBy(() -> links.checked(NoticeKind.named("click"), Map.of("advertizer_id", "a")))
                .hasMessageContaining("advertizer_id is not a field");
        assertThatThrownBy(() -> links.checked(NoticeKind.named("click"), Map.of("impression_id", "%%IMP%%")))
                .hasMessageContaining("macro");
        assertThatThrownBy(() -> links.checked(NoticeKind.named("click"), Map.of("click_url", "shop.example")))
                .hasMessageContaining("http or https");
    }
}
