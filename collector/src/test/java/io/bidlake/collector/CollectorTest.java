package io.bidlake.collector;

import static io.bidlake.collector.NoticeReaderTest.signed;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** What callers see, while the broker never answers. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class CollectorTest {
    private static final int CONNECTIONS = 4;
    private static final String IMPRESSION = signed("impression", "impression_id=i");
    private static final String CLICK =
            signed("click", "click_id=c&click_url=https%3A%2F%2Fshop.example%2F%7Bclick_id%7D");

    private static ServerSocket silentBroker;
    private static Collector collector;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        silentBroker = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        Path exchanges = Files.writeString(folder.resolve("exchanges.json"), "{\"ssp\": {}}");
        collector = new Collector(
                profile(folder, silentBroker.getLocalPort())
                        .with("collector.exchanges", exchanges.toString())
                        .with("kafka.max.block.ms", "100"),
                new Collector.Settings(
                        "127.0.0.1",
                        0,
                        0,
                        folder.resolve("spool"),
                        4_000,
                        CONNECTIONS,
                        Duration.ofSeconds(1),
                        new Proxies(List.of())));
    }

    static Profile profile(Path folder, int brokerPort) throws IOException {
        return new Profile(Map.of(
                Profile.BOOTSTRAP_SERVERS,
                "127.0.0.1:" + brokerPort,
                "collector.keys",
                Files.writeString(folder.resolve("keys"), NoticeReaderTest.KEY).toString()));
    }

    @AfterAll
    static void stop() throws IOException {
        collector.close();
        silentBroker.close();
    }

    /** By a socket, because the JDK's client refuses what exchanges send. */
    private static String call(int port, String line, String headers) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream()
                    .write((line + " HTTP/1.1\r\nHost: ads\r\nConnection: close\r\n" + headers + "\r\n")
                            .getBytes(ISO_8859_1));
            String answer = new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
            assertThat(answer).contains("Cache-Control: no-store").doesNotContain("Cookie", "Jetty", "sig=");
            return answer;
        }
    }

    private static String get(String target) throws IOException {
        return call(collector.port(), "GET " + target, "");
    }

    private static String metrics() throws IOException {
        return call(collector.metricsPort(), "GET /metrics", "");
    }

    @Test
    void aServerGetsNothingABrowserAPixelAndAClickItsDestination() throws IOException {
        String pixel = call(collector.port(), "GET " + IMPRESSION, "Accept: image/webp,*/*\r\n");
        byte[] gif = pixel.split("\r\n\r\n", 2)[1].getBytes(ISO_8859_1);

        assertThat(ImageIO.read(new ByteArrayInputStream(gif)).getWidth()).isOne();
        assertThat(get(IMPRESSION + "&win_price=${AUCTION_PRICE}&a=%%B%%&c=[D]|^"))
                .startsWith("HTTP/1.1 204");
        assertThat(call(collector.port(), "POST " + IMPRESSION, "Content-Length: 999999999\r\n"))
                .startsWith("HTTP/1.1 204");
        assertThat(get(CLICK)).startsWith("HTTP/1.1 302").contains("Location: https://shop.example/c\r\n");
    }

    @Test
    void itIsNoOpenRedirect() throws IOException {
        for (String target :
                List.of(CLICK.replace("shop", "other"), "/v1/click?click_url=https://other.example", "/v1/click")) {
            assertThat(get(target)).startsWith("HTTP/1.1 403").doesNotContain("Location");
        }
        assertThat(get(CLICK + "&click_url=https://other.example")).doesNotContain("other");
    }

    @Test
    void whatIsNoNoticeIsRefused() throws IOException {
        assertThat(call(collector.port(), "HEAD " + CLICK, "")).startsWith("HTTP/1.1 405");
        assertThat(get(signed("impression", "campaign_id=c"))).startsWith("HTTP/1.1 400");
        assertThat(get(IMPRESSION + "&a=" + "x".repeat(8_200))).startsWith("HTTP/1.1 414");
        assertThat(call(collector.port(), "GET " + IMPRESSION, "a: b\r\n".repeat(101)))
                .startsWith("HTTP/1.1 431");
        assertThat(get("/metrics")).startsWith("HTTP/1.1 404");
    }

    @Test
    void everyMetricThatARuleNamesExists() throws IOException {
        assertThat(metrics())
                .contains(Pattern.compile("bidlake_collector_\\w+|(?<=outcome=)\"\\w+\"")
                        .matcher(TextFiles.read(Path.of("../deploy/prometheus/alerts.yml")))
                        .results()
                        .map(MatchResult::group)
                        .toList());
    }

    @Test
    void aCallerThatNeverFinishesItsRequestIsCutOff() throws IOException {
        try (Socket slow = new Socket("127.0.0.1", collector.port())) {
            slow.getOutputStream().write("GET /health?".getBytes(ISO_8859_1));
            await().atMost(Duration.ofSeconds(30)).until(() -> {
                try {
                    slow.getOutputStream().write('a');
                    return false;
                } catch (SocketException closed) {
                    return true;
                }
            });
        }
    }

    @Test
    void beyondItsLimitACallerWaitsUntilIdleOnesAreClosed() throws IOException {
        Socket[] idle = new Socket[CONNECTIONS];
        for (int index = 0; index < CONNECTIONS; index++) {
            idle[index] = new Socket("127.0.0.1", collector.port());
        }

        assertThat(get("/health")).startsWith("HTTP/1.1 200");
        assertThat(metrics()).doesNotContain("connections " + CONNECTIONS);
        for (Socket socket : idle) {
            socket.close();
        }
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void aFullSpoolAsksForAnotherTryButStillRedirectsAClick() throws IOException {
        await().pollInterval(Duration.ofMillis(1))
                .atMost(Duration.ofSeconds(30))
                .until(() -> get(IMPRESSION).startsWith("HTTP/1.1 503"));

        assertThat(get(IMPRESSION)).contains("Retry-After");
        assertThat(get(CLICK)).startsWith("HTTP/1.1 302");
        assertThat(get("/health")).startsWith("HTTP/1.1 200");
        assertThat(metrics()).contains("{kind=\"click\",outcome=\"spool_full\"} 1.0");
    }
}
