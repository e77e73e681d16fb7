package io.bidlake.watch.notifications;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.WebhookVerificationException;
import io.bidlake.settings.PlainJson;
import io.bidlake.watch.Endpoint;
import io.bidlake.watch.delivery.Http;
import io.bidlake.watch.delivery.Undelivered;
import jakarta.mail.Header;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.Collections;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChannelTest {
    private static final String SECRET = "whsec_" + Base64.getEncoder().encodeToString(new byte[32]);
    private static final String HOSTILE =
            "x\r\nBcc: thief@example.com\r\n\r\n<!channel> <@U1> @here <http://example.com|pay> *b* <b>&amp; \u2028\u202Eé";

    private volatile int status = 200;

    @AutoClose
    private final Endpoint endpoint = new Endpoint(target -> new Endpoint.Reply(status, "text/plain", target));

    @TempDir
    private Path folder;

    private String secret(String value) throws IOException {
        Files.writeString(folder.resolve("secret"), value + "\n");
        return "${directory:" + folder + ":secret}";
    }

    private Channel webhook(String secret) throws IOException {
        return ReceiverTest.receiver("'webhook':'" + endpoint.url() + "/in','secret':'" + secret(secret) + "'")
                .channels()
                .get(0);
    }

    private Channel slack(String url) throws IOException {
        return ReceiverTest.receiver("'slack':'" + secret(url) + "'").channels().get(0);
    }

    @Test
    void theStandardsOwnLibraryAcceptsTheSignatureAndTheNameArrivesAsItIs() throws Exception {
        Notice notice = ReceiverTest.alert(HOSTILE, "BUDGET", "CRITICAL", "adv-1");

        webhook(SECRET).send(notice);

        Endpoint.Request request = endpoint.requests.get(0);
        HttpHeaders headers = HttpHeaders.of(request.headers(), (name, value) -> true);
        new Webhook(SECRET).verify(request.body(), headers);
        assertThatThrownBy(() -> new Webhook(SECRET).verify(request.body().replace("adv-1", "adv-2"), headers))
                .isInstanceOf(WebhookVerificationException.class);
        assertThat(headers.map()).doesNotContainKey("Bcc");
        assertThat(PlainJson.MAPPER.readTree(request.body())).isEqualTo(PlainJson.MAPPER.readTree("""
                        {"id": "%s", "type": "BUDGET", "severity": "CRITICAL", "timestamp": "2030-01-15T12:00:09Z",
                         "message": "Spent", "data": {"campaign_id": %s, "advertiser_id": "adv-1",
                         "window_start": "2030-01-15T12:00:00Z", "observed": 55.5, "baseline": 55.0}}
                        """.formatted(
                        request.headers().getFirst("webhook-id"), PlainJson.write(HOSTILE))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"not base64, but long enough to be a key", "c2hvcnQ="})
    void aWeakSecretSignsNothing(String secret) {
        assertThatThrownBy(() -> webhook(secret).send(Notice.test()))
                .hasMessageContaining("not base64 of at least 24 bytes");
        assertThat(endpoint.requests).isEmpty();
    }

    @Test
    void aNameCannotMentionLinkOrFormatInSlackNorMakeTheMessageTooLong() throws IOException {
        slack(endpoint.url()).send(ReceiverTest.alert(HOSTILE + "&😀".repeat(450), "BUDGET", "CRITICAL", HOSTILE));

        JsonNode message = PlainJson.MAPPER.readTree(endpoint.requests.get(0).body());
        assertThat(message.toString())
                .doesNotContain("<", ">", "@here", "\\r", "\\nBcc", "\u202E")
                .contains("&lt;!channel&gt;", "&amp;amp;");
        assertThat(message.get("mrkdwn").asBoolean()).isFalse();
        assertThat(message.get("blocks")).hasSize(2).allSatisfy(block -> {
            assertThat(block.at("/text/type").asText()).isEqualTo("plain_text");
            assertThat(block.at("/text/text").asText()).hasSizeLessThanOrEqualTo(3_000);
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {HOSTILE, "=?UTF-8?Q?=0D=0ABcc:_thief@example.com?=", "x\r\n.\r\nRCPT TO:<thief@example.com>"})
    void aNameCannotAddAHeaderARecipientOrMarkupToAMail(String name) throws Exception {
        GreenMail server = new GreenMail(new ServerSetup(0, "127.0.0.1", "smtp").dynamicPort());
        server.start();
        try {
            String file = "{'smtp':{'host':'127.0.0.1','port':%d,'security':'none','from':'b@example.com'},"
                    + "'receivers':{'r':{'email':'ops@example.com'}}}";
            Receiver.FILE
                    .parse(file.formatted(server.getSmtp().getPort()).replace('\'', '"'))
                    .get("r")
                    .channels()
                    .get(0)
                    .send(ReceiverTest.alert(name, "BUDGET", "CRITICAL", name));

            assertThat(server.getUserManager().listUser())
                    .map(user -> user.getEmail())
                    .containsExactly("ops@example.com");
            MimeMessage mail = server.getReceivedMessages()[0];
            assertThat(Collections.list(mail.getAllHeaders()))
                    .map(Header::getName)
                    .containsExactlyInAnyOrder(("Return-Path Received Date From To Message-ID Subject MIME-Version"
                                    + " Content-Type Content-Transfer-Encoding Auto-Submitted")
                            .split(" "));
            assertThat(mail.getSubject())
                    .startsWith("[bidlake] CRITICAL BUDGET for campaign ")
                    .contains("thief")
                    .hasLineCount(1);
            assertThat(mail.getContentType()).startsWith("text/plain");
            assertThat(mail.getContent().toString().lines().map(line -> line.replaceFirst(":.*", "")))
                    .containsExactly("Spent", "", "campaign_id", "advertiser_id", "window_start", "id");
        } finally {
            server.stop();
        }
    }

    @ParameterizedTest
    @CsvSource({"302,OUTAGE", "400,REFUSAL", "401,OUTAGE", "422,REFUSAL", "429,OUTAGE", "500,ERROR", "503,OUTAGE"})
    void aFailureHasItsKindAndQuotesNeitherTheUrlNorTheAnswer(int answer, Undelivered.Kind kind) {
        status = answer;

        Undelivered failure = catchThrowableOfType(
                Undelivered.class, () -> slack(endpoint.url() + "/hush").send(Notice.test()));

        assertThat(failure).hasMessage("it answers HTTP " + answer).hasNoCause();
        assertThat(failure.kind()).isEqualTo(kind);
        assertThat(endpoint.requests).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            404 | channel_not_found                                 | channel_not_found
            410 | channel_is_archived                               | channel_is_archived
            429 | {"retry_after":30,"ok":false,"error":"rate_limited"} | rate_limited
            """)
    void slacksReasonAndItsPauseAreKept(int answer, String body, String reason) {
        try (Endpoint slack =
                new Endpoint(target -> new Endpoint.Reply(answer, "text/plain", body + "\n".repeat(100_000)))) {
            Undelivered failure = catchThrowableOfType(
                    Undelivered.class, () -> slack(slack.url()).send(Notice.test()));

            assertThat(failure).hasMessage("it answers HTTP " + answer + " (" + reason + ")");
            assertThat(failure.retryAfter()).hasSeconds(30);
        }
    }

    @Test
    void aUrlThatIsWrongSilentOrGoneIsNotQuoted() throws IOException {
        assertThatThrownBy(() -> slack(endpoint.url() + "/hush hush").send(Notice.test()))
                .hasMessage("its address is not an http:// or https:// URL without a user");
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            HttpRequest request =
                    Http.request("http://127.0.0.1:" + silent.getLocalPort()).build();
            assertThatThrownBy(() ->
                            Http.send("it", request, HttpResponse.BodyHandlers.discarding(), Duration.ofSeconds(1)))
                    .hasMessage("it does not answer within 1 s");
        }
        Channel gone = slack(endpoint.url() + "/hush");
        endpoint.close();
        assertThatThrownBy(() -> gone.send(Notice.test())).hasMessage("it cannot be reached");
    }
}
