package io.bidlake.watch.delivery;

import static io.bidlake.settings.JsonFiles.check;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.JsonFiles;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import java.io.UnsupportedEncodingException;
import java.util.List;
import java.util.Optional;

/** One address. Each gets a mail of its own, so that one which fails neither holds up nor doubles the others'. */
public record Mailbox(Smtp server, InternetAddress address) {

    /** Those of the entry's {@code email}. */
    public static List<Mailbox> parse(JsonNode entry, Optional<Smtp> smtp) {
        Smtp server = smtp.orElseThrow(() -> new IllegalArgumentException("email needs an smtp section in this file"));
        return JsonFiles.texts(entry, "email").stream()
                .map(text -> new Mailbox(server, address("email", text)))
                .distinct()
                .toList();
    }

    static InternetAddress address(String key, String text) {
        String problem = key + " takes an address such as ops@example.com, not \"" + PlainText.line(text) + '"';
        try {
            InternetAddress parsed = new InternetAddress(text, true);
            check(
                    text.equals(PlainText.line(text))
                            && !parsed.isGroup()
                            && parsed.getAddress().matches("[!-~]+"),
                    problem);
            return new InternetAddress(parsed.getAddress(), parsed.getPersonal(), UTF_8.name());
        } catch (AddressException | UnsupportedEncodingException e) {
            throw new IllegalArgumentException(problem, e);
        }
    }

    public void send(Mail mail) {
        server.send(mail, address);
    }
}
