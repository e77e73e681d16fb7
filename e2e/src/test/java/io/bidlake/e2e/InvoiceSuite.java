package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.CONVERSIONS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;
import static io.bidlake.schemas.RawTopic.TRACKING_EVENTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.text.PDFTextStripper;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;

/** A new user's guide, and then two months under ordinary contracts. Every value is worked out by hand. */
@Order(0)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class InvoiceSuite {
    private static final String TERMS = """
            from_date,party_type,party_id,campaign_id,currency,markup,cpm,cpc,cpa,revenue_share,monthly_fee,total_cap,attribution_window,cpcv
            2026-01-01,ADVERTISER,shoes,,USD,15%,,,,,100,,,
            2026-02-01,ADVERTISER,fixed,,EUR,,4,,,,,,,
            2026-02-01,ADVERTISER,clicky,,,,,0.40,,,,,,0.05
            2026-02-01,ADVERTISER,shop,,,,,,2,8%,,,30d,
            2026-02-01,ADVERTISER,capped,order,,,,,,,,50,,
            2026-03-01,ADVERTISER,twice,,USD,,,1234567.89,,,,,,
            2026-03-15,ADVERTISER,twice,,EUR,,,987654.32,,,,,,
            2026-02-01,PUBLISHER,news,,,,1.50,,,,,,,
            """;

    @AutoClose
    private final Stack stack = Stack.forLittleTraffic("invoices");

    private final Feeds feeds = new Feeds(stack, 0);
    private Path folder;
    private Path config;

    private List<String> lines(String period) {
        return stack.lines(
                "SELECT party_id, for_period, item, quantity, unit_price, amount FROM db.statement_lines WHERE period = '"
                        + period + "'");
    }

    private String out(Object... command) {
        return stack.bidlake(command).ok().out();
    }

    private static String textOf(Path invoices) throws IOException {
        try (Stream<Path> files = Files.list(invoices);
                PDDocument pdf = Loader.loadPDF(files.findFirst().orElseThrow().toFile())) {
            return new PDFTextStripper().getText(pdf);
        }
    }

    @Test
    @Order(1)
    void theGuidesCommandsEndInAPdf() throws IOException {
        Stack.assumeTrino();
        folder = Files.createDirectories(Path.of(stack.home() + " files"));
        config = Files.createDirectory(folder.resolve("config"));
        Files.createSymbolicLink(folder.resolve("bidlake"), stack.shell().script());
        String guide = Files.readString(Shell.ROOT.resolve("docs/first-invoice.md"));
        String commands = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(guide)
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());

        String out = stack.shell()
                .with("BIDLAKE_CONFIG", config.toString())
                .run("sh", "-ec", "cd \"$0\"\n" + commands, folder)
                .ok()
                .out();

        assertThat(guide).contains("111.51");
        assertThat(out).containsPattern("Total +111.51\n");
        assertThat(textOf(folder.resolve("invoices"))).contains("Example Shoes Ltd", "8.63", "2.88", "22.30", "133.81");
    }

    private void bought(String time, String id, String fields) {
        feeds.at(time + "T12:00:00Z", CONVERSIONS, "'conversion_id':'" + id + "','currency':'USD'," + fields);
    }

    private void landFebruary() {
        String time = "2026-02-10T12:00:00Z";
        String shown =
                "'impression_id':'%s','advertiser_id':'%s','campaign_id':'%s','win_price':%s,'win_currency':'USD'";
        feeds.at(time, IMPRESSIONS, shown.formatted("m", "shoes", "winter", 10_000))
                .at(time, IMPRESSIONS, shown.formatted("o", "capped", "order", 60_000))
                .at(time, IMPRESSIONS, shown.formatted("free", "clicky", "k", 2_000))
                .at(time, IMPRESSIONS, shown.formatted("p", "plain", "c", 7_770) + ",'publisher_id':'blog'")
                .at(time, IMPRESSIONS, shown.formatted("bot", "fixed", "c", 2.83) + ",'ua':'Googlebot/2.1'")
                .at(time, IMPRESSIONS, shown.formatted("crawled", "shoes", "winter", 1_000) + ",'ua':'Googlebot/2.1'")
                .at(time, CLICKS, "'click_id':'visit','advertiser_id':'shop','campaign_id':'sales'");
        IntStream.range(0, 250)
                .forEach(index -> feeds.at(
                        time,
                        IMPRESSIONS,
                        shown.formatted("f" + index, "fixed", "c", 2.83) + ",'publisher_id':'news'"));
        IntStream.range(0, 10)
                .forEach(index -> feeds.at(
                        time,
                        CLICKS,
                        "'click_id':'k" + index + "','advertiser_id':'clicky','campaign_id':'k','cost':0.4"));
        bought("2026-02-13", "o1", "'click_id':'visit','amount':100");
        bought("2026-02-13", "o2", "'click_id':'visit','amount':200");
        bought("2026-02-20", "o2", "'amount':-50");
        bought("2026-02-14", "organic", "'advertiser_id':'shop','amount':999");
        Map.of("first", "free", "again", "free", "of-a-bot", "bot", "lost", "unknown")
                .forEach((id, impression) -> feeds.at(
                        time,
                        TRACKING_EVENTS,
                        "'event_type':'COMPLETE','event_id':'" + id + "','impression_id':'" + impression + "'"));
        feeds.land(TRACKING_EVENTS).land(IMPRESSIONS, CLICKS, CONVERSIONS);
    }

    @Test
    @Order(2)
    void sixContractsAreChargedAsAgreed() throws IOException {
        Feeds.config(config, "terms.csv", TERMS);
        Feeds.config(config, "rates.csv", "date,currency,usd_rate\n2020-01-01,EUR,1.25\n");
        landFebruary();
        assertThat(out("adjust", "--advertiser=shoes", "--amount", "-25", "--note=Goodwill"))
                .contains("owes 25.00 USD less in 2026-02");
        out("adjust", "--advertiser=shoes", "--amount=9", "--note=A slip");
        out("adjust", "--withdraw=2");

        assertThat(stack.bidlake("close", "2026-02").err())
                .contains(
                        "no invoice: advertiser capped, advertiser clicky, advertiser fixed, advertiser plain, advertiser shop, publisher news.",
                        "--accept=no-details");
        assertThat(out("statement", "2026-02", "--advertiser=shop"))
                .contains("DRAFT")
                .containsPattern("Total +24.00\n");
        addDetails("ADVERTISER,capped", "ADVERTISER,clicky", "ADVERTISER,shop", "ADVERTISER,fixed", "PUBLISHER,news");
        assertThat(out("close", "2026-02", "--accept=no-details"))
                .contains("Issued 6 invoices", "no billable impression, which are not charged: 1 event.");

        assertThat(lines("2026-02"))
                .containsExactlyInAnyOrder(
                        "shoes|2026-02|MEDIA|1|11.5|11.5",
                        "shoes|2026-02|FEE|1|100|100",
                        "shoes|2026-02|MANUAL|-1|25|-25",
                        "fixed|2026-02|IMPRESSIONS|250|0.004|1",
                        "clicky|2026-02|CLICKS|10|0.4|4",
                        "clicky|2026-02|COMPLETED_VIEWS|1|0.05|0.05",
                        "shop|2026-02|CONVERSIONS|2|2|4",
                        "shop|2026-02|REVENUE_SHARE|250|0.08|20",
                        // The organic order has no campaign, and is free.
                        "shop|2026-02|CONVERSIONS|0|2|0",
                        "capped|2026-02|MEDIA|1|60|60",
                        "capped|2026-02|OVERDELIVERY|-1|10|-10",
                        "news|2026-02|IMPRESSIONS|250|0.0015|0.38",
                        "plain|2026-02|MEDIA|1|7.77|7.77",
                        "blog|2026-02|MEDIA|1|7.77|7.77");
        assertThat(stack.bidlake("adjust", "--withdraw=1").err()).contains("2026-02, which is closed");
        assertThat(out("adjust", "--list"))
                .containsPattern("1 +2026-02, closed +advertiser shoes +-25.00")
                .doesNotContain("slip");
        out("invoice", "2026-02", "--advertiser=fixed", "--output", folder.resolve("fixed"));
        assertThat(textOf(folder.resolve("fixed")))
                .contains("4.00 per thousand", "1 impression")
                .doesNotContain("2.83", "0.71", "0.57");
    }

    private void addDetails(String... parties) throws IOException {
        for (String party : parties) {
            Files.writeString(config.resolve("parties.csv"), party + ",Example,,,,DE,,,,\n", StandardOpenOption.APPEND);
        }
    }

    @Test
    @Order(3)
    void theNextMonthHasRefundsAFeeWithoutEventsAndNothingAboveTheCap() throws IOException {
        bought("2026-03-25", "back", "'refund_of':'o1','amount':-100");
        feeds.at(
                        "2026-03-02T12:00:00Z",
                        IMPRESSIONS,
                        "'impression_id':'o2','advertiser_id':'capped','campaign_id':'order','win_price':5000")
                .at("2026-02-20T12:00:00Z", CLICKS, "'click_id':'late','advertiser_id':'clicky','campaign_id':'k'")
                .at("2026-03-02T12:00:00Z", CLICKS, "'click_id':'dollars','advertiser_id':'twice'")
                .at("2026-03-22T12:00:00Z", CLICKS, "'click_id':'euros','advertiser_id':'twice'")
                .land(IMPRESSIONS, CLICKS, CONVERSIONS);
        addDetails("ADVERTISER,plain", "ADVERTISER,twice");
        out("void", "impressions", "free", "--note=Not shown");

        out("close", "2026-03");

        assertThat(lines("2026-03"))
                .containsExactlyInAnyOrder(
                        "shoes|2026-03|FEE|1|100|100",
                        "twice|2026-03|CLICKS|1|1234567.89|1234567.89",
                        "twice|2026-03|CLICKS|1|987654.32|987654.32",
                        "shop|2026-03|CONVERSIONS|-1|2|-2",
                        "shop|2026-03|REVENUE_SHARE|-100|0.08|-8",
                        "capped|2026-03|MEDIA|1|5|5",
                        "capped|2026-03|OVERDELIVERY|-1|5|-5",
                        "clicky|2026-02|CLICKS|1|0.4|0.4",
                        "clicky|2026-02|COMPLETED_VIEWS|-1|0.05|-0.05");
        assertThat(stack.lines("SELECT number, period, party_id, kind, total FROM db.invoices WHERE number > 6"))
                .containsExactlyInAnyOrder(
                        "7|2026-02|news|REMITTANCE_ADVICE|0.38",
                        "8|2026-02|plain|INVOICE|7.77",
                        "9|2026-03|clicky|INVOICE|0.35",
                        "10|2026-03|shoes|INVOICE|120",
                        "11|2026-03|shop|CREDIT_NOTE|-10",
                        "12|2026-03|twice|INVOICE|987654.32",
                        "13|2026-03|twice|INVOICE|1234567.89");
        assertThat(
                        stack.lines(
                                "SELECT month(window_start), sum(conversions), sum(revenue_usd) FROM db.metrics_day WHERE campaign_id = 'sales' GROUP BY 1"))
                .containsExactlyInAnyOrder("2|2|250", "3|0|-100");
        assertThat(out("verify")).contains("the statements equal the facts");
    }

    @Test
    @Order(4)
    void theOperatorSeesMarginsAndNoPartyWithPricesOfItsOwnSeesCost() {
        String now = Instant.now().toString();
        String month = now.substring(0, 7);
        feeds.at(
                        now,
                        IMPRESSIONS,
                        "'impression_id':'now','advertiser_id':'fixed','campaign_id':'c','publisher_id':'news','win_price':2.83")
                .at(
                        now,
                        IMPRESSIONS,
                        "'impression_id':'now2','advertiser_id':'plain','campaign_id':'d','publisher_id':'blog','win_price':2.83")
                .at("2026-04-02T12:00:00Z", IMPRESSIONS, "'impression_id':'no-price','advertiser_id':'plain'")
                .land(IMPRESSIONS);
        stack.query(
                "INSERT INTO db.alerts (campaign_id, alert_type, severity, window_start, observed, baseline, message, advertiser_id)"
                        + " VALUES ('c', 'BUDGET', 'CRITICAL', now(), 283, 283, '$283 is spent', 'fixed'), ('c', 'SPEND_SPIKE', 'WARNING', now(), 283, 283, '$283', 'fixed'),"
                        + " ('d', 'BUDGET', 'CRITICAL', now(), 283, 283, '$283 is spent', 'plain')");
        out("maintain");

        Api operator = new Api(stack);
        String[] figures = {"charges", "spend", "payouts", "margin"};
        assertThat(operator.lines("/api/v1/margins?advertiser_id=fixed", figures))
                .containsExactly("0.005|0.00283|0.0015|0.0035", "1.25|0.7075|0.375|0.875");
        assertThat(operator.lines("/api/v1/margins?period=2026-02&advertiser_id=shoes&group_by=advertiser_id", figures))
                .containsExactly("86.5|10|0|76.5");
        Map<String, String> tokens = Stream.of("fixed", "plain", "news", "blog")
                .collect(Collectors.toMap(id -> id, id -> "a-long-enough-token-of-" + id));
        Api.withTokens(
                stack,
                "%s fixed\n%s plain\npublisher %s news\npublisher %s blog\n"
                        .formatted(tokens.get("fixed"), tokens.get("plain"), tokens.get("news"), tokens.get("blog")),
                url -> {
                    // Each figure that is made of the spend of 0.00283 has these digits.
                    assertThat(everyAnswer(new Api(url, tokens.get("fixed")), "c"))
                            .contains("is spent", "usual pace", "\"impressions\":1")
                            .doesNotContain("283", "2.83", "7075");
                    assertThat(everyAnswer(new Api(url, tokens.get("news")), "c"))
                            .contains("\"impressions\":1")
                            .doesNotContain("283", "2.83", "7075");
                    assertThat(everyAnswer(new Api(url, tokens.get("plain")), "d"))
                            .contains("\"spend\":0.00283", "$283")
                            .doesNotContain("\"margin\"");
                    assertThat(everyAnswer(new Api(url, tokens.get("blog")), "d"))
                            .contains("\"ecpm\":2.83")
                            .doesNotContain("\"margin\"");
                    assertThat(new Api(url, tokens.get("news"))
                                    .lines(
                                            "/api/v1/statements?status=draft&period=" + month,
                                            "item",
                                            "quantity",
                                            "unit_price"))
                            .containsExactly("IMPRESSIONS|1|0.0015");
                });
    }

    /** Of each route in the service's own list, as JSON and as CSV, and with every figure. Times and ages are left out. */
    private static String everyAnswer(Api api, String campaign) {
        StringBuilder answers = new StringBuilder();
        Json.parse(api.text("/openapi.json")).required("paths").forEachEntry((route, methods) -> {
            String parameters = methods.path("get").path("parameters").toString();
            String path = route.replace("{id}", campaign) + "?";
            Stream.of(
                            "",
                            "format=csv",
                            "metrics=spend,billable_spend,cpc,cpm,cpa,roas",
                            "sort=spend",
                            "status=draft",
                            "detail=totals",
                            "detail=reasons",
                            "counts=billable",
                            "kind=statement_json&period=2026-02",
                            "kind=invoice_html&period=2026-02")
                    .filter(query -> route.startsWith("/api/") || route.equals("/metrics"))
                    .filter(query -> parameters.contains(query.split("=", -1)[0]))
                    .forEach(query -> answers.append(api.text(path + query)).append('\n'));
        });
        return answers.toString().replaceAll("T\\d\\d:[\\d:.]+|\"freshness_seconds\":[\\d.]+", "");
    }

    @Test
    @Order(5)
    void eachPartyWorksFromTheDashboard() {
        UnaryOperator<String> token = id -> "a-long-enough-token-of-" + id;
        String tokens = "%s\n%s shoes\n%s capped\npublisher %s news\n"
                .formatted(Stream.of("operator", "shoes", "capped", "news")
                        .map(token)
                        .toArray());
        Api.withTokens(stack, tokens, url -> {
            try (Browser browser = Browser.open()) {
                DashboardTour tour = new DashboardTour(stack, browser, url, token, folder);
                assertAll(tour::asAnAdvertiser, tour::asAPublisher, tour::asTheOperator, tour::throughAnOutageOfTrino);
            }
        });
    }

    @Test
    @Order(6)
    void anInvoiceThatIsChangedOrRemovedByHandIsNoticed() {
        stack.query("UPDATE db.invoices SET net = net + 1 WHERE number = 9");
        assertThat(stack.bidlake("verify").out())
                .contains("invoice 9 is missing or doubled, or does not equal its lines");
        stack.query("UPDATE db.invoices SET net = net - 1 WHERE number = 9");
    }

    @Test
    @Order(7)
    @Tag("nightly")
    void aHundredThousandPartiesAreBilled() throws IOException {
        Feeds.config(
                config,
                "terms.csv",
                IntStream.range(0, 100_000)
                        .mapToObj(party -> "2026-04-01,PUBLISHER,p" + party + ",,,,2,,,,1.25,,,\n")
                        .collect(Collectors.joining("", TERMS, "")));
        addDetails(IntStream.range(0, 100_000)
                .mapToObj(party -> "PUBLISHER,p" + party)
                .toArray(String[]::new));
        Path events = Files.writeString(
                folder.resolve("april.csv"),
                IntStream.range(0, 100_000)
                        .mapToObj(party -> "a" + party + ",2026-04-10T12:00:00Z,plain,p" + party + ",1\n")
                        .collect(Collectors.joining(
                                "", "impression_id,event_timestamp,advertiser_id,publisher_id,win_price\n", "")));
        out("send", "impressions", events);

        Instant start = Instant.now();
        out("close", "2026-04", "--accept=unpriced");
        System.out.println("FIGURE closing a month of 100,000 parties: " + Duration.between(start, Instant.now()));

        assertThat(
                        stack.lines(
                                "SELECT count(*), max(number) - min(number), sum(total) FROM db.invoices WHERE period = '2026-04' AND party_type = 'PUBLISHER'"))
                .containsExactly("100000|99999|125000");
        Api api = new Api(stack);
        assertThat(api.text("/api/v1/statements?period=2026-04")).contains("limit is needed for 20000");
        assertThat(api.lines(
                        "/api/v1/statements?period=2026-04&party_type=PUBLISHER&detail=totals&offset=99998&limit=50",
                        "party_id"))
                .containsExactly("p99998", "p99999");
        out("verify");
    }
}
