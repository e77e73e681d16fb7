package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import java.io.File;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

@Order(3)
class DashboardIT extends OnSharedStack {
    private static final String CAMPAIGN = "<script>";

    private ChromeDriver browser;

    /** Selenium is given both programs, or it would download its own. */
    @BeforeEach
    void openBrowser() {
        Stack.assumeTrino();
        Optional<File> driver = onPath("chromedriver");
        Optional<File> chromium = onPath("chromium").or(() -> onPath("google-chrome"));
        Stack.assumeUnlessRequired(
                driver.isPresent() && chromium.isPresent(), "This takes chromium and chromedriver on the PATH.");
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(driver.orElseThrow())
                        .build(),
                new ChromeOptions()
                        .setBinary(chromium.orElseThrow())
                        .addArguments(
                                "--headless",
                                "--no-sandbox",
                                "--disable-gpu",
                                "--force-prefers-reduced-motion",
                                "--window-size=1400,1000",
                                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"));
    }

    @AfterEach
    void closeBrowser() {
        if (browser != null) {
            browser.quit();
        }
    }

    private static Optional<File> onPath(String program) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, program))
                .filter(File::canExecute)
                .findFirst();
    }

    private void awaitTexts(String selector, String... expected) {
        Stack.eventually()
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .untilAsserted(() -> assertThat(browser.findElements(By.cssSelector(selector)))
                        .map(WebElement::getText)
                        .containsExactly(expected));
    }

    private void follow(String link) {
        Stack.eventually()
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .untilAsserted(() -> browser.findElement(By.linkText(link)).sendKeys(Keys.ENTER));
    }

    private void post(String id, String country, int dollars) {
        new Api(stack)
                .ingest(
                        "{'event_id':'%s','event_type':'IMPRESSION','campaign_id':'%s','ad_id':'<img src=x>','device_type':'PHONE','country':'%s','bid_amount':%d}"
                                .formatted(id, CAMPAIGN, country, dollars));
    }

    @Test
    void followsEventsDrillsDownByKeyboardAndKeepsMarkupAsText() {
        post("dashboard-1", "FR", 900);
        post("dashboard-2", "JP", 50);
        browser.get(stack.url(Service.API) + "/?range=1h");
        awaitTexts("#campaigns tbody tr:first-child a", CAMPAIGN);
        awaitTexts("#funnel li > span:first-child", "Requests", "Bids", "Impressions", "Clicks", "Conversions");

        follow(CAMPAIGN);
        awaitTexts("#title, #impressions, #spend", CAMPAIGN, "2", "$950.00");
        post("dashboard-3", "JP", 25);
        awaitTexts("#impressions, #spend", "3", "$975.00");
        assertThat(browser.findElement(By.id("freshness")).getText()).startsWith("Live");

        follow("JPN");
        browser.navigate().refresh();
        awaitTexts("#impressions, #spend, #by-ad_id tbody a, #by-country tbody a", "2", "$75.00", "<img src=x>", "JPN");
        assertThat(browser.getCurrentUrl()).endsWith("/?range=1h&campaign_id=%3Cscript%3E&country=JPN");
        assertThat(browser.findElements(By.cssSelector("main script, main img")))
                .isEmpty();

        browser.manage().window().setSize(new Dimension(500, 800));
        Stack.eventually().until(() ->
                (Boolean) browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"));
    }
}
