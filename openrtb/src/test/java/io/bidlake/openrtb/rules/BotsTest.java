package io.bidlake.openrtb.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullAndEmptySource;
import org.junit.jupiter.params.provider.ValueSource;

class BotsTest {
    private static final String WEBKIT = " AppleWebKit/537.36 (KHTML, like Gecko) ";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)",
                "Mozilla/5.0 (Linux; Android 6.0.1; Nexus 5X)" + WEBKIT + "Mobile (compatible; Googlebot/2.1)",
                "Mozilla/5.0 (Linux; Android 5.0)" + WEBKIT + "Mobile Safari/537.36 (compatible; Bytespider)",
                "Mozilla/5.0 (compatible; bingbot/2.0; +http://www.bing.com/bingbot.htm)",
                "Mozilla/5.0 (compatible; AhrefsBot/7.0; +http://ahrefs.com/robot/)",
                "Mozilla/5.0 (compatible; Yahoo! Slurp)",
                "Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko; compatible; GPTBot/1.2)",
                "Mozilla/5.0 (X11; Linux x86_64)" + WEBKIT + "HeadlessChrome/120.0.0.0 Safari/537.36",
                "Googlebot-Image/1.0",
                "facebookexternalhit/1.1",
                "Mediapartners-Google",
                "Mozilla/5.0 (iPhone; CPU iPhone OS 9_1 like Mac OS X)" + WEBKIT + "PhantomJS/2.1.1 Safari/538.1",
                "Mozilla/5.0 (Linux; Android 12; Example; Storebot-Google/1.0)" + WEBKIT + "Chrome/99.0 Mobile",
                "Mozilla/5.0 (compatible; ExampleBot/1.0) (iPhone; CPU iPhone OS 17_1 like Mac OS X) Mobile/15E148",
                "Mozilla/5.0 (Linux; Android 12; Example)" + WEBKIT + "Chrome/99.0 Mobile Safari/537.36; Bytespider",
                "Mozilla/5.0 (Linux; Android 12; Example)" + WEBKIT
                        + "Chrome/99.0 Mobile Safari/537.36 Chrome-Lighthouse",
                "Mozilla/5.0 (X11; Linux x86_64)" + WEBKIT + "PhantomJS/2.1.1 Safari/538.1",
                "Mozilla/5.0 (X11; Linux x86_64)" + WEBKIT + "Chrome/120.0.0.0 Safari/537.36 RuxitSynthetic/1.0",
                "Mozilla/5.0 (X11; Linux x86_64)" + WEBKIT + "Chrome/120.0.0.0 Safari/537.36 Prerender",
                "Mozilla/5.0%20(compatible;%20Newcomer/0.1)",
                "Newcomer/0.1 (+https://newcomer.example/about)",
                "Newcomer Uptime Monitor",
                "Scrapy/2.11.0"
            })
    void aCrawlerIsABotOnAnyEvent(String agent) {
        assertThat(Bots.of(List.of()).isBot(agent, null)).isTrue();
        assertThat(Bots.of(List.of()).isBotUnlessServer(agent, null)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "curl/8.5.0",
                "Wget/1.21.4",
                "python-requests/2.32.3",
                "Python-urllib/3.12",
                "Go-http-client/2.0",
                "Apache-HttpClient/4.5.14 (Java/17.0.9)",
                "Java/17.0.9",
                "node",
                "node-fetch/1.0 (+https://github.com/bitinn/node-fetch)",
                "GuzzleHttp/7",
                "Google-Cloud-Tasks",
                "Mozilla/5.0 (Windows NT 10.0; Microsoft Windows 10.0.19045; en-US) PowerShell/7.4.0",
                "WooCommerce/8.5 Hookshot (WordPress/6.4; https://shop.example)",
                "ExampleSSP/2.0 (+https://ssp.example)",
                "Newcomer/0.1"
            })
    void aProgramIsABotOnlyWhereNoServerSpeaksForTheDevice(String agent) {
        assertThat(Bots.of(List.of()).isBot(agent, null)).isTrue();
        assertThat(Bots.of(List.of("10.0.0.1")).isBotUnlessServer(agent, "192.0.2.1"))
                .isFalse();
        assertThat(Bots.of(List.of("10.0.0.1")).isBotUnlessServer(agent, "10.0.0.1"))
                .isTrue();
    }

    @ParameterizedTest
    @NullAndEmptySource
    @ValueSource(
            strings = {
                "Mozilla/5.0 (Windows NT 10.0; Win64; x64)" + WEBKIT + "Chrome/127.0.0.1 Safari/537.36",
                "Mozilla/4.0 (compatible; MSIE 8.0; Windows NT 6.1; Trident/4.0; .NET CLR 2.0.50727)",
                "Mozilla/5.0 (Linux; Android 10; CUBOT X30)" + WEBKIT + "Chrome/120.0.0.0 Mobile Safari/537.36",
                "Mozilla/5.0 (Linux; Android 9; AFTMM)" + WEBKIT + "Silk/112.5.1 like Chrome/112.0 Safari/537.36",
                "Mozilla/5.0 (X11; Linux x86_64)" + WEBKIT + "Silk/112.5.1 like Chrome/112.0 Safari/537.36",
                "Mozilla/5.0 (SMART-TV; Linux; Tizen 6.0)" + WEBKIT + "76.0.3809.146/6.0 TV Safari/537.36",
                "Mozilla/5.0 (Web0S; Linux/SmartTV)" + WEBKIT + "Chrome/79.0.3945.79 Safari/537.36 WebAppManager",
                "Mozilla/5.0 (X11; Linux armv7l)" + WEBKIT + "Chrome/90.0.4430.225 Safari/537.36 CrKey/1.56.500000",
                "Dalvik/2.1.0 (Linux; U; Android 13; Vortex HD65 Build/TP1A.220624.014)",
                "Spider/5.2 CFNetwork/1494.0.7 Darwin/23.4.0",
                "okhttp/4.12.0",
                "Apache-HttpClient/UNAVAILABLE (java 1.4)",
                "Yahoo/7.1 (Linux;Android 12) ExoPlayerLib/2.18.1",
                "Roku/DVP-12.0 (12.0.0.4182-88)",
                "AppleCoreMedia/1.0.0.21K69 (Apple TV; U; CPU OS 17_1 like Mac OS X; en_us)",
                "Nokia305/2.0 Profile/MIDP-2.1 Java/1.0",
                "Mozilla/5.0 (iPhone; CPU iPhone OS 17_1 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148 QRScanner/3.1",
                "Overcast/3.0 (+http://overcast.fm/; iOS podcast app)",
                "Mozilla/5.0 (ChromeOS; Google)",
                "Amazon AFTXX001 Kepler/1.1 Example/1.0",
                "Example;Soundbar;0123456789abcdef;;tpapi;3.200.1",
                "XX-Device/1.0.0 (Sky, XX100, )",
                "Example/2.1 (iOS)",
                "Example-iOS",
                "Mozilla/5.0",
                "test-user-agent"
            })
    void peopleAreNot(String agent) {
        assertThat(Bots.of(List.of()).isBot(agent, "192.0.2.1")).isFalse();
    }

    @Test
    void addressesMatchWhateverTheOrderOfNestedRanges() {
        Bots bots = Bots.of(List.of(
                "10.1.2.0/24", "10.0.0.9/9", "10.3.0.0/16", " 192.0.2.7 ", "2001:db8::/33", "::ffff:198.18.0.0/120"));

        assertThat(List.of(
                        "10.0.0.0", "10.2.0.0", "10.127.255.255", "::ffff:192.0.2.7", "2001:DB8:7fff::1", "198.18.0.9"))
                .allMatch(address -> bots.isBot(null, address));
        assertThat(List.of(
                        "9.255.255.255", "10.128.0.0", "192.0.2.8", "2001:db8:8000::", "a00::", "198.18.1.0", "x", ""))
                .noneMatch(address -> bots.isBot(null, address));
        assertThat(Bots.of(List.of("0.0.0.0/0")).isBot(null, "::1")).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "bots.example", "10.0.0.0/33", "10.0.0.0/", "10.0.0.0/-1", "::/129", "::ffff:1.2.3.4/8"})
    void aBadEntryIsNamed(String entry) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Bots.of(List.of("10.0.0.1", entry)))
                .withMessageContaining('"' + entry + '"');
    }

    @Test
    @Timeout(20)
    void longListsAndLongAgentsStayQuick() {
        List<String> addresses = IntStream.range(0, 1 << 16)
                .mapToObj(index -> "10." + index / 256 + "." + index % 256 + ".1")
                .toList();
        Bots bots = Bots.of(addresses);
        String agent = "a-".repeat(500_000) + " curl";

        assertThat(addresses).allMatch(address -> bots.isBot(agent, address));
        assertThat(bots.isBotUnlessServer(agent, "10.0.0.2")).isFalse();
    }
}
