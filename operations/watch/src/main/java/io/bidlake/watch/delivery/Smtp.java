package io.bidlake.watch.delivery;

import static io.bidlake.settings.JsonFiles.check;
import static io.bidlake.settings.JsonFiles.text;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.services.Problems;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Placeholders;
import io.bidlake.watch.delivery.Undelivered.Kind;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.InternetAddress;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.jspecify.annotations.Nullable;

/** A mail server, and who sends through it. */
public record Smtp(
        String host,
        int port,
        String security,
        String user,
        @Nullable Secret password,
        InternetAddress from) {
    private static final Map<String, Integer> USUAL_PORTS = Map.of("starttls", 587, "tls", 465, "none", 25);
    private static final String TIMEOUT_MILLIS = "30000";
    /** No code is agreed for it. These are the words of Gmail, Microsoft 365 and Amazon SES. */
    private static final Pattern SENDING_LIMIT = Pattern.compile(
            "(?i)^550.5\\.4\\.5\\b|(sending|submission|daily message) ?(quota|limit)|throttling failure");
    /** RFC 3463's codes for a bad recipient, a disabled mailbox, too large a mail and bad content. A full mailbox may be emptied. */
    private static final Pattern BAD_MAILBOX_OR_MAIL =
            Pattern.compile("5\\d\\d.5\\.(1\\.([0-6]|10)|2\\.[13]|3\\.4|6\\.\\d+)\\b");

    static Smtp parse(JsonNode smtp) {
        JsonFiles.checkKeys(smtp, List.of("host", "port", "security", "user", "password", "from"));
        String host = text(smtp, "host", "");
        check(
                host.matches("[\\w.-]+|[\\p{XDigit}:]*::[\\p{XDigit}:]*"),
                "host must be the server's name, without a port");
        String security = text(smtp, "security", "starttls").toLowerCase(Locale.ROOT);
        check(USUAL_PORTS.containsKey(security), "security must be starttls, tls or none");
        String port = smtp.has("port") ? smtp.get("port").asText() : String.valueOf(USUAL_PORTS.get(security));
        check(port.matches("[1-9]\\d{0,4}") && Integer.parseInt(port) <= 65_535, "port must be from 1 to 65535");
        String user = text(smtp, "user", "");
        check(user.isEmpty() != smtp.has("password"), "user and password go together");
        check(
                user.isEmpty() || !security.equals("none") || host.matches("localhost|127\\.0\\.0\\.1|::1"),
                "with security none, the password would cross the network unencrypted");
        return new Smtp(
                host,
                Integer.parseInt(port),
                security,
                user,
                user.isEmpty() ? null : Secret.parse(smtp, "password"),
                Mailbox.address("from", text(smtp, "from", "")));
    }

    void send(Mail mail, InternetAddress to) {
        Session session = Session.getInstance(settings());
        try {
            Transport transport = session.getTransport("smtp");
            try {
                transport.connect(
                        password == null ? null : Placeholders.fill("its user", user),
                        password == null ? null : password.value());
                transport.sendMessage(mail.toMime(session, from, to), new InternetAddress[] {to});
            } finally {
                leave(transport);
            }
        } catch (AuthenticationFailedException e) {
            throw new Undelivered(Kind.OUTAGE, "the mail server does not take the user and password");
        } catch (MessagingException e) {
            throw new Undelivered(
                    kindOf(e), "mail to " + to.getAddress() + ": " + PlainText.line(Problems.describe(e)));
        }
    }

    private static void leave(Transport transport) {
        try {
            transport.close();
        } catch (MessagingException e) {
            // The mail's fate is known by now.
        }
    }

    private Properties settings() {
        Properties settings = new Properties();
        Map.of(
                        "host", host,
                        "port", port,
                        "ssl.enable", security.equals("tls"),
                        "starttls.enable", security.equals("starttls"),
                        "starttls.required", security.equals("starttls"),
                        "ssl.checkserveridentity", true,
                        "connectiontimeout", TIMEOUT_MILLIS,
                        "timeout", TIMEOUT_MILLIS,
                        "writetimeout", TIMEOUT_MILLIS)
                .forEach((key, value) -> settings.setProperty("mail.smtp." + key, value.toString()));
        return settings;
    }

    /** A 5xx may be about the account, so only a reply that blames the mailbox or the mail is final. */
    private static Kind kindOf(MessagingException problem) {
        boolean isOfAddress = problem.getNextException() instanceof SMTPAddressFailedException;
        String reply = String.valueOf((isOfAddress ? problem.getNextException() : problem).getMessage());
        if (SENDING_LIMIT.matcher(reply).find()) {
            return Kind.OVER_QUOTA;
        }
        if (isOfAddress
                || (problem instanceof SMTPSendFailedException sending
                        && !sending.getCommand().startsWith("MAIL"))) {
            return BAD_MAILBOX_OR_MAIL.matcher(reply).lookingAt() ? Kind.REFUSAL : Kind.ERROR;
        }
        return Kind.OUTAGE;
    }
}
