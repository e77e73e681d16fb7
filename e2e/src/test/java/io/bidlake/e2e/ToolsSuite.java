package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.generator.Totals;
import io.bidlake.local.Service;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;

/** dbt and Superset, each by its documented command. They are installed from PyPI, which takes minutes. */
class ToolsSuite {
    @Test
    void dbtAndSupersetWorkOnTheTables(@TempDir Path config) throws IOException {
        Stack.assumeTrino();
        try (Stack stack = new Stack("tools")) {
            Feeds.config(config, "rates.csv", "date,currency,usd_rate\n2020-01-01,EUR,1.1\n2020-01-01,GBP,1.3\n");
            stack.shell()
                    .with("BIDLAKE_CONFIG", Feeds.unlimited(config, ""))
                    .bidlake("up")
                    .ok();
            Shell.Result onEmptyTables = stack.shell().run("deploy/dbt/run", "build");
            assertThat(onEmptyTables.exitCode()).isOne();
            assertThat(onEmptyTables.out()).containsPattern("FAIL 1 source_not_empty_bidlake_impressions");

            JsonNode totals = GeneratedRun.of(stack, "--requests=20000", "--history=1d", "--seed=3")
                    .totals();
            stack.bidlake("verify").ok();
            stack.shell().run("deploy/dbt/run", "build").ok();
            stack.shell().run("deploy/dbt/run", "source", "freshness").ok();
            assertMartsEqual(totals, stack);
            assertThat(stack.count("marts.statement_totals")).isZero();

            JsonNode january = GeneratedRun.of(
                            stack,
                            "--untidy",
                            "--requests=3000",
                            "--win-rate=0.5",
                            "--seed=1",
                            "--history=20d",
                            "--until=2025-01-25T00:00:00Z")
                    .totals();
            stack.bidlake("close", "2025-01").ok();
            stack.bidlake("settle").ok();
            stack.shell().run("deploy/dbt/run", "build").ok();
            assertSupplyMartsEqual(january, stack);
            assertStatementsEqual(january, stack);
            assertThat(
                            stack.lines(
                                    "SELECT sum(charges_usd), sum(margin_usd) FROM marts.campaign_margins WHERE period = '2025-01'"))
                    .containsExactly(Stack.text(sum(january, "billable_spend_usd")) + "|0");

            Shell.Running once = startSuperset(stack);
            once.process().destroy();
            once.finish();
            Shell.Running again = startSuperset(stack);
            try (Browser browser = Browser.open()) {
                assertDashboardShows(stack, browser);
                assertStatementPageEqualsItsMart(stack, browser);
            } finally {
                again.process().destroy();
                again.finish();
            }
        }
    }

    private static void assertMartsEqual(JsonNode totals, Stack stack) {
        assertThat(stack.lines(
                        "SELECT campaign_id, sum(impressions), sum(clicks), sum(conversions), sum(spend_usd), sum(revenue_usd) "
                                + "FROM marts.campaign_performance GROUP BY 1"))
                .containsExactlyInAnyOrderElementsOf(GeneratedRun.billing(totals).stream()
                        .filter(line -> !line.startsWith(Totals.ORGANIC))
                        .toList());
        assertThat(stack.lines("SELECT sum(spend_usd) FROM marts.daily_revenue"))
                .containsExactly(Stack.text(sum(totals, "spend_usd")));
        assertThat(stack.lines("SELECT sum(impressions) FROM marts.publisher_performance"))
                .containsExactly(Stack.text(sum(totals, "impressions")));
    }

    private static void assertSupplyMartsEqual(JsonNode january, Stack stack) {
        String inJanuary = " WHERE day < DATE '2025-02-01'";
        for (String mart : List.of("marts.supply_performance", "marts.bidder_performance")) {
            assertThat(stack.lines("SELECT sum(impressions), sum(spend_usd), sum(billable_spend_usd) FROM " + mart
                            + inJanuary))
                    .as(mart)
                    .containsExactly(Stream.of("impressions", "spend_usd", "billable_spend_usd")
                            .map(measure -> Stack.text(sum(january, measure)))
                            .collect(Collectors.joining("|")));
        }
        assertThat(
                        stack.lines(
                                "SELECT day, publisher_id, sum(offered_imps), sum(impressions) FROM marts.supply_performance GROUP BY 1, 2 HAVING sum(offered_imps + impressions) > 0"))
                .as("the stored sums, beside the mart that counts the facts")
                .containsExactlyInAnyOrderElementsOf(stack.lines(
                        "SELECT day, publisher_id, imps_offered, impressions FROM marts.publisher_performance"));
    }

    private static void assertStatementsEqual(JsonNode january, Stack stack) {
        Map<Object, BigDecimal> billed =
                stack.query("SELECT party_type || ' ' || party_id, total_usd FROM marts.statement_totals").stream()
                        .collect(Collectors.toMap(row -> row.get(0), row -> (BigDecimal) row.get(1)));
        assertThat(january.path("parties")).hasSize(2);
        january.path("parties")
                .forEachEntry((type, parties) ->
                        parties.forEachEntry((party, net) -> assertThat(billed.get(type + " " + party))
                                .as(party)
                                .isCloseTo(net.decimalValue(), within(new BigDecimal("1e-9")))));
    }

    /** The dashboard's own test shares a stack, on which it may close no month. */
    private static void assertStatementPageEqualsItsMart(Stack stack, Browser browser) {
        List<Object> statement = stack.query("""
                SELECT party_id, format('$%,.2f|-$%,.2f|$%,.2f|$%,.2f|$%,.2f', gross, unbillable, net, adjustments, total)
                FROM marts.statement_totals WHERE party_type = 'ADVERTISER' ORDER BY unbillable DESC LIMIT 1""").get(0);
        browser.driver().get(stack.url(Service.API) + "/?page=statements");
        browser.follow((String) statement.get(0));
        browser.awaitTexts("#summary dd", ((String) statement.get(1)).split("\\|"));
    }

    private static BigDecimal sum(JsonNode totals, String measure) {
        return totals.path("campaigns")
                .valueStream()
                .map(campaign -> campaign.path(measure).decimalValue())
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private static String supersetUrl(Stack stack) {
        return "http://127.0.0.1:" + (8088 + stack.ports().offset());
    }

    private static Shell.Running startSuperset(Stack stack) {
        Shell.Running superset = stack.shell().start("deploy/superset/run");
        Stack.eventually()
                .atMost(Duration.ofMinutes(10))
                .failFast(() -> !superset.process().isAlive())
                .until(() -> stack.shell()
                                .run("curl", "-fs", supersetUrl(stack) + "/health")
                                .exitCode()
                        == 0);
        return superset;
    }

    private static void assertDashboardShows(Stack stack, Browser browser) throws IOException {
        browser.driver().get(supersetUrl(stack) + "/superset/dashboard/bidlake/");
        browser.type(By.id("username"), "admin");
        browser.type(
                By.id("password"),
                Files.readString(stack.home().resolve("tools/superset/admin-password"))
                        .strip(),
                Keys.ENTER);

        // A chart without rows, or with an error, has no canvas.
        Browser.eventually()
                .untilAsserted(
                        () -> assertThat(browser.all(".dashboard-chart canvas")).hasSize(4));
        Files.write(stack.home().resolve("superset.png"), browser.driver().getScreenshotAs(OutputType.BYTES));
        assertThat(
                        browser.driver()
                                .executeScript(
                                        "return fetch('/api/v1/chart/').then(answer => answer.json()).then(charts => charts.count)"))
                .as("charts after two runs")
                .isEqualTo(4L);
    }
}
