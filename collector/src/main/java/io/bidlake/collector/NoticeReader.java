package io.bidlake.collector;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.bidlake.openrtb.reading.NotGiven;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.PlainJson;
import java.math.BigDecimal;
import java.net.URLDecoder;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns a signed URL into a raw message. The job judges the values.
 *
 * @param onUnreadablePrice is told the exchange
 */
record NoticeReader(SigningKeys keys, Exchanges exchanges, Consumer<String> onUnreadablePrice) {
    private static final String SIGNATURE = "&sig=";
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,19}(?:\\.\\d{1,19})?");

    /** What may follow the signature. Anything else there is ignored, as a cache buster must be. */
    private static final Set<String> KNOWN_TO_ANY_CALLER = Set.of(
            "win_price", "code", "gdpr", "consent", "us_privacy", "gpp", "gpp_sid", "gpc", "lmt", "atts", "coppa");

    private static final Set<String> KNOWN_TO_A_SHOP =
            Set.of("conversion_id", "click_id", "amount", "currency", "refund_of");
    private static final Set<String> CHANGING_AN_AMOUNT = Set.of("currency", "refund_of");
    private static final Set<String> NAMING_AN_EVENT = Set.of("click_id", "refund_of");
    /** Not the id's other names: a shop's event_id may be "purchase" for every order. */
    private static final Set<String> NAMES_OF_AN_ORDER = Set.of("conversion_id", "order_id");

    Notice read(NoticeKind kind, String query, Device device, long now) {
        int signedEnd = query.indexOf(SIGNATURE);
        int signatureEnd = endOfParameter(query, signedEnd + 1);
        if (signedEnd < 0
                || !keys.haveSigned(
                        kind.path() + "?" + query.substring(0, signedEnd),
                        query.substring(signedEnd + SIGNATURE.length(), signatureEnd))) {
            throw new Refusal(Outcome.BAD_SIGNATURE, "The URL's signature is missing or wrong.");
        }
        ObjectNode message = JsonNodeFactory.instance.objectNode();
        forEachParameter(query.substring(0, signedEnd), (name, text) -> {
            String field = kind.fieldOf(name);
            message.putIfAbsent(field, value(kind, field, text));
        });
        boolean isForOneAd = isForOneAd(message);
        boolean isAmountSigned = message.has("amount");
        forEachParameter(query.substring(signatureEnd), (name, text) -> {
            String field = kind.fieldOf(name);
            boolean isOtherId = field.equals(kind.idField()) && !NAMES_OF_AN_ORDER.contains(name);
            if (!isOtherId && !(isAmountSigned && CHANGING_AN_AMOUNT.contains(field))) {
                addUnsigned(message, kind, field, text);
            }
        });
        if (!has(message, kind.idField())) {
            // A scanner that follows a link first must not make the person's click a duplicate of its own.
            String caller = kind.topic() == RawTopic.CLICKS ? "\n" + device.userAgent() : "";
            message.put(kind.idField(), newId(kind, isForOneAd, query.substring(0, signatureEnd) + caller));
        }
        String destination = null;
        if (kind.topic() == RawTopic.CLICKS && has(message, "click_url")) {
            destination = Destination.of(
                    message.path("click_url").asText(), message.path("click_id").asText());
            message.put("click_url", destination);
        }
        device.addTo(message);
        message.putIfAbsent("received_at", message.numberNode(now));
        message.put(RawTopic.MAPPED, true);
        String key = message.path(has(message, "request_id") ? "request_id" : kind.idField())
                .asText();
        return new Notice(new RawRecord(kind.topic().topic(), key, PlainJson.write(message)), destination);
    }

    private void addUnsigned(ObjectNode message, NoticeKind kind, String field, String text) {
        boolean mayFollow = KNOWN_TO_ANY_CALLER.contains(field)
                || (kind.topic() == RawTopic.CONVERSIONS && KNOWN_TO_A_SHOP.contains(field));
        if (!mayFollow || !kind.has(field) || message.has(field) || text.isEmpty()) {
            return;
        }
        if (NAMING_AN_EVENT.contains(field) && !hasId(message, "advertiser_id")) {
            throw new Refusal(
                    Outcome.INVALID, "The URL must sign advertiser_id, or its " + field + " could be anybody's.");
        }
        String exchange = message.path("exchange").asText();
        PriceFormat format = field.equals("win_price") ? exchanges.formats().get(exchange) : null;
        if (format == null || text.equalsIgnoreCase("AUDIT") || text.contains("AUCTION_PRICE")) {
            // A player writes -1 for what it does not know, and the job reads only the text so.
            message.set(field, text.equals("-1") ? TextNode.valueOf(text) : value(kind, field, text));
            return;
        }
        BigDecimal cpm = format.cpm(text);
        if (cpm == null) {
            onUnreadablePrice.accept(exchange);
            // The job leaves such an impression unpriced, with a warning. The text as sent might pass for a price.
            message.put(field, "UNREADABLE").put("win_price_as_sent", text);
        } else {
            message.put(field, cpm);
        }
    }

    /** A request may have several ads. */
    private static boolean isForOneAd(ObjectNode signed) {
        return hasId(signed, "impression_id")
                || hasId(signed, "click_id")
                || (hasId(signed, "request_id") && (hasId(signed, "bid_id") || hasId(signed, "imp_id")));
    }

    private static boolean hasId(ObjectNode message, String field) {
        return has(message, field) && !NotGiven.isNoId(message.path(field).asText(), true);
    }

    /** A URL that was made for one ad gives the same id each time that it is fired, and only its holder can guess it. */
    private static String newId(NoticeKind kind, boolean isForOneAd, String signedQuery) {
        if (isForOneAd) {
            return UUID.nameUUIDFromBytes(signedQuery.getBytes(UTF_8)).toString();
        }
        if (kind.topic() == RawTopic.CLICKS) {
            return UUID.randomUUID().toString();
        }
        throw new Refusal(
                Outcome.INVALID, "The URL needs " + kind.idField() + ", so that a second call is not a second event.");
    }

    private static JsonNode value(NoticeKind kind, String field, String text) {
        BigDecimal number = kind.isNumber(field) ? plainNumber(text) : null;
        return number == null ? TextNode.valueOf(text) : DecimalNode.valueOf(number);
    }

    static @Nullable BigDecimal plainNumber(String text) {
        return NUMBER.matcher(text).matches() ? new BigDecimal(text) : null;
    }

    private static boolean has(ObjectNode message, String field) {
        return !message.path(field).asText().isEmpty();
    }

    private static void forEachParameter(String query, BiConsumer<String, String> action) {
        for (String parameter : query.split("&", -1)) {
            int equals = parameter.indexOf('=');
            if (equals > 0) {
                action.accept(decoded(parameter.substring(0, equals)), decoded(parameter.substring(equals + 1)));
            }
        }
    }

    private static int endOfParameter(String query, int start) {
        int end = query.indexOf('&', start);
        return end < 0 ? query.length() : end;
    }

    /** The percent signs of an unfilled macro, such as %%PRICE%%, are no escapes. Text that is not UTF-8 keeps
     * its escapes, so that two such ids stay two. */
    private static String decoded(String text) {
        try {
            String plain = text.indexOf('%') < 0 ? text.replace('+', ' ') : URLDecoder.decode(text, UTF_8);
            return plain.indexOf('\uFFFD') < 0 ? plain : text;
        } catch (IllegalArgumentException strayPercentSign) {
            return text;
        }
    }
}
