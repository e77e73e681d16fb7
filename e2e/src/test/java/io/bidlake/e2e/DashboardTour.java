package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.zip.ZipFile;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** What each party does in the dashboard with the books of {@link InvoiceSuite}, on a desk and on a phone. */
record DashboardTour(Stack stack, Browser browser, String url, UnaryOperator<String> tokenOf, Path folder) {
    void asAnAdvertiser() {
        browser.signIn(url, tokenOf.apply("shoes"));
        browser.awaitTexts("#so-far h2, #so-far dl > :last-child dd", "You owe so far", "$100.00");
        browser.awaitTexts("#charts h2", "Impressions", "Clicks", "CTR", "Conversions");
        browser.assertFitsAPhone();
        browser.type(By.cssSelector("#so-far dl > :last-child a"), Keys.ENTER);
        browser.awaitTexts("#summary dt, #summary .total dd", "Gross", "Not billed", "Total", "$100.00");
        browser.assertFitsAPhone();
        browser.follow("Statements");
        browser.awaitTexts("#statements tbody a", "March 2026", "February 2026", "January 2026");
        browser.assertFitsAPhone();
        browser.follow("February 2026");
        browser.awaitTexts("#summary dd", "$87.65", "-$1.15", "$0.00", "$86.50");
        browser.awaitTexts("#reasons tbody tr > *", "Bots", "-$1.15");
        browser.assertFitsAPhone();

        stack.bidlake("invoice", "2026-02", "--advertiser=shoes", "--output", folder.resolve("written"))
                .ok();
        assertThat(download("invoice_pdf", "invoice-5-shoes.pdf"))
                .hasSameBinaryContentAs(folder.resolve("written/invoice-5-shoes.pdf"));
        assertThat(download("statement_csv", "statement-shoes-2026-02.csv"))
                .hasContent(stack.bidlake("statement", "2026-02", "--advertiser=shoes", "--format=csv")
                        .ok()
                        .out());
        assertThat(new Api(url, tokenOf.apply("shoes"))
                        .text("/api/v1/documents?period=2026-02&kind=invoice_html&party_id=fixed"))
                .contains("cannot ask about another");

        browser.signIn(url, tokenOf.apply("capped"));
        browser.awaitTexts("#caps li > :not(.meter)", "order, in all", "$50.00 of $50.00", "Reached");
        browser.assertFitsAPhone();
    }

    void asAPublisher() {
        browser.signIn(url, tokenOf.apply("news"));
        browser.awaitTexts("#pages a, #so-far h2", "Supply", "Statements", "You have earned so far");
        browser.awaitTexts("#charts h2", "Offered", "Impressions", "Fill rate");
        browser.follow("No site: see the apps");
        browser.awaitTexts("#supply h2", "By app");
        browser.assertFitsAPhone();
        browser.follow("Statements");
        browser.follow("February 2026");
        browser.awaitTexts("#lines td:is(.quantity, .unit_price, .amount)", "250", "0.0015", "$0.38");
    }

    void asTheOperator() throws IOException {
        browser.signIn(url, tokenOf.apply("operator"));
        browser.awaitTexts("#margins dt, #closing h2", "Charges", "Cost", "Margin", "Before April 2026 can close");
        browser.awaitTexts("#closing li", "Unpriced: 1 event, for want of a price. Supply the rates, or void them.");
        browser.assertFitsAPhone();
        browser.follow("Supply");
        browser.awaitTexts("#supply h2", "By publisher");
        browser.assertFitsAPhone();
        browser.follow("Statements");
        browser.awaitTexts("#statements tbody a", "March 2026", "February 2026", "January 2026");
        browser.assertFitsAPhone();
        browser.follow("March 2026");
        try (ZipFile all =
                new ZipFile(download("invoice_ubl", "invoices-2026-03.zip").toFile())) {
            assertThat(all.size()).isEqualTo(stack.count("db.invoices WHERE period = '2026-03'"));
        }
        browser.assertFitsAPhone();
        browser.follow("twice");
        browser.awaitTexts("#summary .total dd", "€987,654.32", "$1,234,567.89");
        browser.assertFitsAPhone();
        browser.follow("← March 2026");
        Browser.eventually()
                .untilAsserted(() -> assertThat(
                                browser.driver().switchTo().activeElement().getText())
                        .isEqualTo("twice"));
        browser.follow("clicky");
        browser.awaitTexts(
                "#lines section:last-child :is(h2, td.amount)", "Adjustments to earlier months", "$0.40", "-$0.05");
        browser.assertFitsAPhone();
    }

    /** Stopped, it takes connections and answers none. */
    void throughAnOutageOfTrino() {
        browser.follow("Campaigns");
        awaitStartOf("#freshness", "Live");
        long trino = stack.process(Service.TRINO).pid();
        stack.shell().run("sh", "-c", "kill -STOP " + trino).ok();
        try {
            awaitStartOf("#outage", "The database does not answer.");
            awaitStartOf("#freshness", "No answer");
            assertThat(new Api(url, tokenOf.apply("shoes")).text("/api/v1/documents?period=2026-02&kind=invoice_html"))
                    .contains("Trino is not available");
            assertThat(new Api(url, "").text("/health")).contains("\"trino\":\"DOWN\"");
        } finally {
            stack.shell().run("sh", "-c", "kill -CONT " + trino).ok();
        }
        awaitStartOf("#freshness", "Live");
        assertThat(browser.all("#outage p")).isEmpty();
    }

    private void awaitStartOf(String selector, String start) {
        Browser.eventually()
                .untilAsserted(
                        () -> assertThat(browser.all(selector).get(0).getText()).startsWith(start));
    }

    private Path download(String kind, String name) {
        browser.driver()
                .executeCdpCommand(
                        "Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
        browser.type(By.cssSelector("[data-key=" + kind + "]"), Keys.ENTER);
        Stack.eventually().untilAsserted(() -> assertThat(folder.resolve(name)).isNotEmptyFile());
        return folder.resolve(name);
    }
}
