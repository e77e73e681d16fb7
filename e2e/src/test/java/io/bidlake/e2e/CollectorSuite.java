package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.bidlake.collector.Links;
import io.bidlake.collector.NoticeKind;
import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From calls of the collector to the tables and the books. Each test has a stack, since each judges all that it holds. */
@Order(0)
class CollectorSuite {
    /** One that may be closed. Its calls sign their time. */
    private static final YearMonth MONTH =
            YearMonth.from(LocalDate.now(ZoneOffset.UTC).minusDays(3)).minusMonths(1);

    private static final int VIEWS = 30;
    /** A headless browser's own agent is a bot's, whose events are not billed. */
    private static final String PERSON =
            "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36";

    private static final Pattern ACCEPTED = Pattern.compile("outcome=\"accepted\"} (\\S+)");

    @AutoClose
    private final Stack stack = Stack.forLittleTraffic("collector");

    @TempDir
    Path config;

    @Test
    void aBrowsersViewsClickAndOrderEndOnAnInvoice() throws IOException {
        Stack.assumeTrino();
        Feeds.config(config, "terms.csv", """
                from_date,party_type,party_id,currency,cpcv,cpc,revenue_share
                2020-01-01,ADVERTISER,shoes,USD,0.05,0.40,10%
                """);
        Feeds.config(config, "parties.csv", """
                party_type,party_id,name,street,city,postcode,country
                ISSUER,,Example Media Ltd,1 Example Road,London,N1 1AA,GB
                ADVERTISER,shoes,Example Shoes Ltd,2 Sample Street,Leeds,LS1 1AA,GB
                """);
        Feeds.config(config, "exchanges.json", "{\"ssp\": {\"price_unit\": \"micros\"}}");
        Shell shell = stack.shell().with("BIDLAKE_CONFIG", config.toString());
        shell.bidlake("up").ok();
        String order = shell.bidlake("link", "conversion", "advertiser_id=shoes", "event_timestamp=" + at("12:10"))
                .ok()
                .out()
                .strip();
        assertThat(PosixFilePermissions.toString(
                        Files.getPosixFilePermissions(stack.home().resolve("secrets/collector-keys"))))
                .isEqualTo("rw-------");

        HttpServer site = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        String address = "http://127.0.0.1:" + site.getAddress().getPort();
        serve(site, "/news", pageWithAds(address + "/shop?click={click_id}"));
        serve(site, "/shop", """
                <h1>Thank you</h1><script>
                navigator.sendBeacon("%s&order_id=1001&amount=50&currency=USD&advertiser_id=other&click_id="
                  + new URLSearchParams(location.search).get("click"))</script>""".formatted(order));
        site.start();
        try (Browser browser = Browser.open()) {
            browser.driver().executeCdpCommand("Network.setUserAgentOverride", Map.of("userAgent", PERSON));
            // The second visit fires every URL again.
            for (int visit = 0; visit < 2; visit++) {
                browser.driver().get(address + "/news");
                assertThat(browser.all("img"))
                        .hasSize(2 * VIEWS)
                        .allMatch(pixel -> "1".equals(pixel.getDomProperty("naturalWidth")));
                browser.follow("Buy");
                browser.awaitTexts("h1", "Thank you");
                int calls = (visit + 1) * (2 * VIEWS + 2);
                Stack.eventually().until(() -> accepted() == calls);
            }
            assertThat(browser.driver().manage().getCookies()).isEmpty();
        } finally {
            site.stop(0);
        }

        stack.awaitLines("SELECT count(*) FROM quarantine.rejected_events WHERE reason = 'DUPLICATE'", "62");
        stack.awaitLines("SELECT count(*), min(win_price) FROM db.impressions", "30|2.5");
        shell.bidlake("close", MONTH).ok();
        assertThat(stack.lines("SELECT party_id, item, quantity, unit_price, amount FROM db.statement_lines"
                        + " WHERE item IN ('COMPLETED_VIEWS', 'CLICKS')"))
                .containsExactlyInAnyOrder("shoes|COMPLETED_VIEWS|30|0.05|1.5", "shoes|CLICKS|1|0.4|0.4");
        // With a tenth of the order.
        assertThat(stack.lines("SELECT party_id, total FROM db.invoices")).containsExactly("shoes|6.9");
    }

    private String pageWithAds(String destination) {
        StringBuilder page = new StringBuilder();
        for (int view = 0; view < VIEWS; view++) {
            String id = "i" + view;
            page.append("<img src=\"%s&win_price=2500000\"><img src=\"%s\">"
                    .formatted(
                            link(
                                    "impression",
                                    id,
                                    "12:00",
                                    Map.of(
                                            "advertiser_id",
                                            "shoes",
                                            "campaign_id",
                                            "winter",
                                            "win_currency",
                                            "USD",
                                            "exchange",
                                            "ssp")),
                            link("tracking", id, "12:01", Map.of("event_type", "COMPLETE"))));
        }
        page.append("<a href=\"%s\">Buy</a>".formatted(link("click", "i0", "12:02", Map.of("click_url", destination))));
        return page.toString().replace("&", "&amp;");
    }

    private String link(String kind, String impression, String time, Map<String, String> more) {
        Map<String, String> fields = new HashMap<>(more);
        fields.putAll(Map.of("impression_id", impression, "event_timestamp", at(time)));
        return Links.of(stack.local(Map.of()).profile()).checked(NoticeKind.named(kind), fields);
    }

    private static String at(String time) {
        return MONTH.atDay(20) + "T" + time + ":00Z";
    }

    private static void serve(HttpServer site, String path, String html) {
        site.createContext(path, exchange -> {
            try (exchange) {
                exchange.getResponseHeaders().add("Content-Type", "text/html");
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody().write(html.getBytes(UTF_8));
            }
        });
    }

    @Test
    @Tag("nightly")
    void throughKillsEveryAnsweredCallIsInTheTablesOnce() throws IOException {
        Stack.assumeTrino();
        Shell shell = stack.shell().with("BIDLAKE_CONFIG", Feeds.unlimited(config, "\"time_zone\": \"UTC\""));
        shell.bidlake("up").ok();
        Faults faults = new Faults(stack, 1);
        Map<TopicPartition, Long> starts = stack.ends(RawTopic.names());
        Shell.Running generator = shell.startBidlake((Object[])
                "generate --collector --json --seed=9 --requests=24000 --rate=200 --win-rate=0.5 --click-rate=0.3 --conversion-rate=0.5"
                        .split(" "));
        JsonNode totals;
        try {
            awaitMoreCalls();
            faults.crash(Service.COLLECTOR);
            awaitMoreCalls();
            faults.kill(Service.KAFKA);
            awaitMoreCalls();
            faults.crash(Service.COLLECTOR);
            awaitMoreCalls();
            faults.start(Service.KAFKA);
            totals = generator.finish().json();
        } finally {
            generator.process().destroy();
        }
        Stack.eventually().until(() -> metrics().contains("\nbidlake_collector_spool_bytes 0.0"));
        shell.bidlake("verify").ok();
        shell.bidlake("settle").ok();

        GeneratedRun run = new GeneratedRun(stack, starts, totals);
        for (Dataset table :
                List.of(Dataset.IMPRESSIONS, Dataset.CLICKS, Dataset.CONVERSIONS, Dataset.TRACKING_EVENTS)) {
            assertThat(stack.count(run.rowsOf(table)))
                    .as(table.table())
                    .isPositive()
                    .isEqualTo(totals.path("rows").path(table.table()).asLong());
        }
        // Kills add duplicates, which the generator cannot count.
        assertThat(stack.count("quarantine.rejected_events WHERE reason <> 'DUPLICATE'"))
                .isEqualTo(totals.path("rows")
                                .path(Dataset.REJECTED_EVENTS.table())
                                .asLong()
                        - totals.path("rejects").path("DUPLICATE").asLong());
        shell.bidlake("verify").ok();
        GeneratedRun.assertSettledAs(stack, totals);
    }

    private void awaitMoreCalls() {
        long before = accepted();
        Stack.eventually().until(() -> accepted() > before + 300);
    }

    /** Since the collector's last start, and 0 while it is down. */
    private long accepted() {
        return ACCEPTED.matcher(metrics())
                .results()
                .mapToLong(count -> (long) Double.parseDouble(count.group(1)))
                .sum();
    }

    private String metrics() {
        return stack.shell()
                .run("curl", "-s", "http://127.0.0.1:" + (stack.port(Service.COLLECTOR) + 1) + "/metrics")
                .out();
    }
}
