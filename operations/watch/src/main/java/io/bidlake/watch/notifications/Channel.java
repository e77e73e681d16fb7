package io.bidlake.watch.notifications;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.settings.Placeholders;
import io.bidlake.settings.PlainJson;
import io.bidlake.watch.delivery.Http;
import io.bidlake.watch.delivery.Mail;
import io.bidlake.watch.delivery.Mailbox;
import io.bidlake.watch.delivery.PlainText;
import io.bidlake.watch.delivery.Secret;
import io.bidlake.watch.delivery.Undelivered;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A way to a receiver. */
public sealed interface Channel {

    /** Tries once, and throws unless the notice was taken. */
    void send(Notice notice);

    /** Signed as Standard Webhooks says. */
    record Webhook(String url, Secret secret) implements Channel {
        private static final int SHORTEST_KEY = 24;

        @Override
        public void send(Notice notice) {
            byte[] body = notice.json();
            String now = Long.toString(Instant.now().getEpochSecond());
            Http.postJson(
                    Placeholders.fill("its webhook", url).strip(),
                    Map.of(
                            "webhook-id",
                            notice.id(),
                            "webhook-timestamp",
                            now,
                            "webhook-signature",
                            "v1," + signature(notice.id() + "." + now + ".", body)),
                    body);
        }

        private String signature(String head, byte[] body) {
            try {
                byte[] key = Base64.getDecoder().decode(secret.value().replaceFirst("^whsec_", ""));
                if (key.length < SHORTEST_KEY) {
                    throw unusableSecret();
                }
                Mac mac = Mac.getInstance("HmacSHA256");
                mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
                mac.update(head.getBytes(UTF_8));
                return Base64.getEncoder().encodeToString(mac.doFinal(body));
            } catch (IllegalArgumentException | GeneralSecurityException e) {
                throw unusableSecret();
            }
        }

        private static Undelivered unusableSecret() {
            return new Undelivered(
                    Undelivered.Kind.OUTAGE,
                    "its secret is not base64 of at least 24 bytes; make one with: openssl rand -base64 32");
        }
    }

    /** An incoming webhook of Slack, whose URL is its credential. */
    record Slack(Secret url) implements Channel {
        /** Slack refuses a section of over 3,000 UTF-16 units. */
        private static final int LONGEST_TEXT = 1_500;

        @Override
        public void send(Notice notice) {
            Http.postJson(
                    url.value(),
                    Map.of(),
                    PlainJson.bytes(Map.of(
                            "text", inert(notice.title()),
                            "mrkdwn", false,
                            "unfurl_links", false,
                            "unfurl_media", false,
                            "blocks", List.of(section(notice.title()), section(notice.text())))));
        }

        private static Map<String, Object> section(String text) {
            return Map.of("type", "section", "text", Map.of("type", "plain_text", "emoji", false, "text", inert(text)));
        }

        /** Slack's mentions and links are in angle brackets. Services that imitate it take a bare @channel too. */
        private static String inert(String text) {
            return PlainText.clipped(
                    text.replace("&", "&amp;")
                            .replace("<", "&lt;")
                            .replace(">", "&gt;")
                            .replace("@", "@\u200B"),
                    LONGEST_TEXT);
        }
    }

    /** One address. */
    record Email(Mailbox mailbox) implements Channel {
        @Override
        public void send(Notice notice) {
            mailbox.send(new Mail(notice.id(), "[bidlake] " + notice.title(), notice.text(), null));
        }
    }
}
