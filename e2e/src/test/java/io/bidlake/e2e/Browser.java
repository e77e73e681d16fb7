package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.awaitility.core.ConditionFactory;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** A headless Chromium that can reach only 127.0.0.1. */
record Browser(ChromeDriver driver) implements AutoCloseable {
    /** Selenium is given both programs, or it would download its own. */
    static Browser open() {
        Optional<File> driver = Shell.onPath("chromedriver");
        Optional<File> chromium = Shell.onPath("chromium").or(() -> Shell.onPath("google-chrome"));
        Stack.assumeUnlessRequired(
                driver.isPresent() && chromium.isPresent(), "This takes chromium and chromedriver on the PATH.");
        return new Browser(new ChromeDriver(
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
                                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")));
    }

    static ConditionFactory eventually() {
        return Stack.eventually().ignoreExceptionsInstanceOf(WebDriverException.class);
    }

    List<WebElement> all(String selector) {
        return driver.findElements(By.cssSelector(selector));
    }

    void awaitTexts(String selector, String... expected) {
        eventually()
                .untilAsserted(
                        () -> assertThat(all(selector)).map(WebElement::getText).containsExactly(expected));
    }

    void type(By target, CharSequence... keys) {
        eventually().untilAsserted(() -> driver.findElement(target).sendKeys(keys));
    }

    void follow(String link) {
        type(By.linkText(link), Keys.ENTER);
    }

    /** Fails if the page scrolls sideways on a phone, or any of its text is cut off or beyond its box. */
    void assertFitsAPhone() {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 360, "height", 740, "deviceScaleFactor", 1, "mobile", false));
        eventually()
                .untilAsserted(() -> assertThat((List<?>) driver.executeScript("""
                const cut = [...document.querySelectorAll('[aria-busy=true]')].map((loading) => loading.id);
                const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
                while (texts.nextNode()) {
                  const range = document.createRange();
                  range.selectNode(texts.currentNode);
                  const { left, right, width } = range.getBoundingClientRect();
                  for (let box = texts.currentNode.parentElement; width > 0 && box; box = box.parentElement) {
                    const edges = box.getBoundingClientRect();
                    if (box.matches('td, th, dd, p, .card, html') && (left < edges.left - 1 || right > edges.right + 1)) {
                      cut.push(texts.currentNode.data);
                    }
                  }
                }
                return cut;"""))
                        .as(driver.getCurrentUrl())
                        .isEmpty());
        driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    }

    void signIn(String url, String token) {
        driver.get(url);
        driver.executeScript("sessionStorage.clear()");
        driver.get(url);
        type(By.id("token"), token, Keys.ENTER);
    }

    @Override
    public void close() {
        driver.quit();
    }
}
