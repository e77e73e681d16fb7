package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

@Order(3)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class DashboardIT extends OnSharedStack {
    private static final String CAMPAIGN = "<script>";
    private static final String EXPERIMENT = "dashboard-experiment";
    private static final LocalDate DAY = LocalDate.now(ZoneOffset.UTC).minusDays(2);

    @AutoClose
    private Browser browser;

    /** They land while the other tests run. Midnight in Tokyo lies between the two ads. */
    @BeforeAll
    static void postExperiment(Stack stack) {
        Stack.assumeTrino();
        postAd(stack, "plain", DAY + "T14:30:00Z", 250, 10);
        postAd(stack, "<b>bold", DAY + "T15:30:00Z", 200, 40);
    }

    private static void postAd(Stack stack, String ad, String time, int impressions, int clicks) {
        new Api(stack)
                .ingest(IntStream.range(0, impressions + clicks)
                        .mapToObj(index ->
                                "{'event_id':'%s','event_type':'%s','event_time':'%s','campaign_id':'%s','ad_id':'%s','bid_amount':0.001}"
                                        .formatted(
                                                EXPERIMENT + ad + index,
                                                index < impressions ? "IMPRESSION" : "CLICK",
                                                time,
                                                EXPERIMENT,
                                                ad))
                        .collect(Collectors.joining(",", "[", "]")));
    }

    @BeforeEach
    void openBrowser() {
        browser = Browser.open();
    }

    private void post(String id, String country, int dollars) {
        new Api(stack)
                .ingest(
                        "{'event_id':'%s','event_type':'IMPRESSION','campaign_id':'%s','ad_id':'<img src=x>','device_type':'PHONE','country':'%s','bid_amount':%d}"
                                .formatted(id, CAMPAIGN, country, dollars));
    }

    @Test
    @Order(1)
    void followsEventsDrillsDownByKeyboardAndKeepsMarkupAsText() {
        post("dashboard-1", "FR", 900);
        post("dashboard-2", "JP", 50);
        browser.driver().get(stack.url(Service.API) + "/?range=1h");
        browser.awaitTexts("#campaigns tbody tr:first-child a", CAMPAIGN);
        browser.awaitTexts("#funnel li > span:first-child", "Requests", "Bids", "Impressions", "Clicks", "Conversions");

        browser.assertFitsAPhone();
        browser.follow("Clicks");
        browser.type(By.cssSelector("#campaigns .more"), Keys.ENTER);
        browser.awaitTexts("#campaigns .more:focus", "Show the top 10");

        browser.follow(CAMPAIGN);
        browser.awaitTexts("#title, #impressions, #spend", CAMPAIGN, "2", "$950.00");
        browser.follow("← All campaigns");
        browser.awaitTexts("#campaigns :is([aria-sort] a, a:focus)", "Clicks", CAMPAIGN);
        browser.follow(CAMPAIGN);
        post("dashboard-3", "JP", 25);
        browser.awaitTexts("#impressions, #spend", "3", "$975.00");
        assertThat(browser.driver().findElement(By.id("freshness")).getText()).startsWith("Live");

        browser.follow("JPN");
        browser.driver().navigate().refresh();
        browser.awaitTexts(
                "#impressions, #spend, #by-ad_id tbody a, #by-country tbody a", "2", "$75.00", "<img src=x>", "JPN");
        assertThat(browser.driver().getCurrentUrl()).endsWith("/?range=1h&campaign_id=%3Cscript%3E&country=JPN");
        assertThat(browser.driver().findElements(By.cssSelector("main script, main img")))
                .isEmpty();
        browser.assertFitsAPhone();
    }

    @Test
    void cutsDaysInTheChosenZoneAndComparesAds() {
        browser.driver().get(stack.url(Service.API) + "/?campaign_id=" + EXPERIMENT);
        browser.follow("Custom");
        // Which keys make a date depends on the browser's language.
        browser.driver()
                .executeScript(
                        "from.value = arguments[0]; to.value = arguments[1]",
                        DAY + "T00:00",
                        DAY.plusDays(1) + "T00:00");
        browser.type(By.cssSelector("#custom button"), Keys.ENTER);
        browser.awaitTexts("#impressions, #clicks", "450", "50");

        browser.follow("Compare the ads");
        browser.awaitTexts("#ctr-conclusion b, #ctr-variants .verdict", "<b>bold leads.", "Baseline", "▲ Better");
        // 40 in 200 is five times 10 in 250.
        assertThat(browser.all("#ctr-variants .HIGHER .lift").get(0).getText()).startsWith("+400%");

        browser.assertFitsAPhone();
        browser.driver().get(browser.driver().getCurrentUrl() + "&baseline=gone");
        browser.awaitTexts("#comparison .banner", "gone has had no event in this range, so the baseline is plain.");

        browser.driver().get(stack.url(Service.API) + "/?campaign_id=" + EXPERIMENT + "&from=2026-01-01&to=2026-01-02");
        browser.awaitTexts("#impressions", "0");
        // The first ad was shown at 20:00 in India, and the second an hour later.
        browser.driver()
                .executeScript("from.value = arguments[0]; to.value = arguments[1]", DAY + "T09:00", DAY + "T21:00");
        browser.type(By.id("zone"), Keys.chord(Keys.CONTROL, "a"), "kolkata", Keys.TAB);
        browser.awaitTexts("#impressions, #clicks, #notices p", "250", "10");
        assertThat(browser.all("#trail").get(0).getText()).contains("09:00", "21:00");
    }

    @Test
    void saysWhatItCannotMakeOfAnAddressAndStaysLegible() {
        browser.driver().get(stack.url(Service.API) + "/?range=45d&from=2026-11-31&to=2026-12-09");
        Browser.eventually()
                .untilAsserted(() -> assertThat(browser.all("#notices").get(0).getText())
                        .contains("two real dates", "no range “45d”"));

        for (String theme : List.of("light", "dark")) {
            assertThat((List<?>) browser.driver().executeScript("""
                    document.documentElement.dataset.theme = arguments[0];
                    const paint = new OffscreenCanvas(1, 1).getContext('2d');
                    const luminance = (...layers) => {
                      layers.forEach((colour) => Object.assign(paint, { fillStyle: colour }).fillRect(0, 0, 1, 1));
                      const [r, g, b] = [...paint.getImageData(0, 0, 1, 1).data].map((v) => (v <= 10 ? v / 3294 : ((v / 255 + 0.055) / 1.055) ** 2.4));
                      return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
                    };
                    return ['', 'live', 'stale', 'down'].map((state) => {
                      freshness.className = `pill ${state}`;
                      const { color, backgroundColor } = getComputedStyle(freshness);
                      const ratio = luminance(color) / luminance(getComputedStyle(freshness.parentNode).backgroundColor, backgroundColor);
                      return Math.max(ratio, 1 / ratio);
                    });""", theme))
                    .hasSize(4)
                    .allMatch(contrast -> ((Number) contrast).doubleValue() >= 4.5);
        }
    }

    @Test
    void showsEachPartyOnlyItsOwnPagesWithBillableFiguresFirst() throws IOException {
        List<Object> publisher = stack.query("""
                SELECT publisher_id, format('%,d', sum(offered_imps)), format('$%,.2f', sum(billable_spend_usd)), format('$%,.2f', sum(spend_usd))
                FROM db.supply_hours WHERE publisher_id IS NOT NULL AND hour >= date_trunc('day', now() AT TIME ZONE 'UTC') - INTERVAL '29' DAY
                GROUP BY 1 HAVING sum(billable_spend_usd) >= 0.01 AND sum(spend_usd) < 10000
                ORDER BY sum(spend_usd - billable_spend_usd) DESC LIMIT 1""").get(0);
        String ofPublisher = Stack.uniqueId("a-token-of-a-publisher");
        String ofAdvertiser = Stack.uniqueId("a-token-of-an-advertiser");
        Path tokens = file(
                "tokens", "publisher %s %s%n%s adv-shoes%n".formatted(ofPublisher, publisher.get(0), ofAdvertiser));
        int port = stack.port(Service.API) + 1;
        Shell.Running service = stack.shell().startBidlake("api", "--port", port, "--tokens", tokens);
        try {
            Browser.eventually().untilAsserted(() -> {
                browser.driver().get("http://127.0.0.1:" + port + "/?range=30d");
                assertThat(browser.all("#token")).isNotEmpty();
            });
            browser.type(By.id("token"), "a guess", Keys.ENTER);
            browser.awaitTexts("#sign-in-problem", "That token is not valid.");

            browser.type(By.id("token"), ofPublisher, Keys.ENTER);
            browser.awaitTexts("#pages a", "Supply", "Statements");
            browser.awaitTexts(
                    "#title, #offered, #spend", publisher.subList(0, 3).toArray(String[]::new));
            browser.assertFitsAPhone();
            browser.follow("All events");
            browser.awaitTexts("#spend", (String) publisher.get(3));
            browser.follow("Statements");
            browser.awaitTexts(
                    "#statements", "You have no statement yet. One appears when a month with your traffic is closed.");

            browser.type(By.id("sign-out"), Keys.ENTER);
            browser.type(By.id("token"), ofAdvertiser, Keys.ENTER);
            browser.awaitTexts("#pages a", "Campaigns", "Experiment", "Statements");
            browser.awaitTexts("#panels h2", "Top campaigns", "Funnel");
        } finally {
            service.process().destroy();
            service.finish();
        }
    }
}
