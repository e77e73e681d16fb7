package io.bidlake.watch.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import io.bidlake.settings.JsonFiles;
import jakarta.mail.Multipart;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SmtpTest {
    private static final byte[] CSV = "id,name\r\n1,\"é\nà\"\r\n".getBytes(UTF_8);
    private static final GreenMail SERVER = new GreenMail(new ServerSetup[] {
        new ServerSetup(0, "127.0.0.1", "smtp").dynamicPort(), new ServerSetup(0, "127.0.0.1", "smtps").dynamicPort()
    });

    @BeforeAll
    static void start() {
        SERVER.start();
    }

    @AfterAll
    static void stop() {
        SERVER.stop();
    }

    private static void send(int port, String settings) {
        Smtp smtp = Smtp.parse(JsonFiles.object("{'host':'127.0.0.1','from':'Büro <b@example.com>','port':%d,%s}"
                .formatted(port, settings)
                .replace('\'', '"')));
        new Mailbox(smtp, Mailbox.address("email", "to@example.com"))
                .send(new Mail("id-1", "Subject", "Text", new Mail.Csv("a.csv", CSV)));
    }

    private static Undelivered failure(int port, String settings) {
        return catchThrowableOfType(Undelivered.class, () -> send(port, settings));
    }

    @Test
    void signsInWithThePasswordAsItIsNowAndAttachesEveryByte(@TempDir Path folder) throws Exception {
        SERVER.setUser("b@example.com", "me", "right-password");
        String login = "'security':'none','user':'me','password':'${directory:" + folder + ":password}'";
        int port = SERVER.getSmtp().getPort();

        assertThat(failure(port, login)).hasMessageContaining("its password takes", "which is not set");
        Files.writeString(folder.resolve("password"), "wrong-password");
        assertThat(failure(port, login)).hasMessage("the mail server does not take the user and password");
        Files.writeString(folder.resolve("password"), "right-password\n");
        send(port, login);

        assertThat(SERVER.getReceivedMessages()).singleElement().satisfies(mail -> {
            assertThat(mail.getMessageID()).isEqualTo("<id-1@example.com>");
            assertThat(mail.getHeader("From", "")).isEqualTo("=?UTF-8?Q?B=C3=BCro?= <b@example.com>");
            assertThat(((Multipart) mail.getContent()).getBodyPart(1).getInputStream())
                    .hasBinaryContent(CSV);
        });
    }

    @Test
    void sendsNothingWithoutEncryptionOrToAServerThatItCannotTrust() {
        assertThat(failure(SERVER.getSmtp().getPort(), "")).hasMessageContaining("STARTTLS is required");
        assertThat(failure(SERVER.getSmtps().getPort(), "'security':'tls'")).hasMessageContaining("certification path");
    }

    @ParameterizedTest
    @CsvSource({
        "MAIL, 530 5.7.0 Sign in first, OUTAGE",
        "RCPT, 550 5.1.1 No such user, REFUSAL",
        "RCPT, 550 5.7.1 No relaying, ERROR",
        "RCPT, 450 4.2.0 Come back later, ERROR",
        "DATA, 554 5.6.0 Not this one, REFUSAL",
        "DATA, 451 4.3.0 Not now, ERROR",
        "DATA, 552 5.3.4 Message size exceeds fixed limit, REFUSAL",
        "DATA, 550 Account suspended, ERROR",
        "RCPT, 552 5.2.2 The recipient is over quota, ERROR",
        // Gmail, Microsoft 365 and Amazon SES, as their users report them.
        "DATA, 550 5.4.5 Daily user sending quota exceeded., OVER_QUOTA",
        "RCPT, 550 5.4.5 Daily user sending quota exceeded., OVER_QUOTA",
        "DATA, 554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException, OVER_QUOTA",
        "MAIL, 454 Throttling failure: Daily message quota exceeded., OVER_QUOTA"
    })
    void tellsARefusalFromAnOutage(String command, String reply, Undelivered.Kind kind) throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            CompletableFuture<Void> talk = CompletableFuture.runAsync(() -> objectTo(command, reply, server));

            Undelivered failure = failure(server.getLocalPort(), "'security':'none'");

            talk.join();
            assertThat(failure).hasMessageContaining(reply);
            assertThat(failure.kind()).isEqualTo(kind);
        }
    }

    private static void objectTo(String command, String reply, ServerSocket server) {
        try (Socket client = server.accept()) {
            BufferedReader in = new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
            client.getOutputStream().write("220 Ready\r\n".getBytes(UTF_8));
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                client.getOutputStream()
                        .write(((line.startsWith(command) ? reply : "250 OK") + "\r\n").getBytes(UTF_8));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
