package io.bidlake.api.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.api.Instants;
import io.bidlake.api.Refusal;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.TrackingType;
import io.bidlake.settings.PlainJson;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** An event that a client has posted, as the message of a raw topic that it becomes. */
public record AdEvent(String id, RawTopic topic, byte[] message) {
    private static final int MAX_TEXT = 256;
    private static final int AMOUNT_SCALE = 6;
    private static final BigDecimal TOO_MUCH = BigDecimal.TEN.pow(9);
    /** Earlier counts of milliseconds are read as seconds. */
    private static final Instant EARLIEST = Instant.parse("1980-01-01T00:00:00Z");

    private static final Set<String> DIMENSIONS = Set.of(
            "campaign_id",
            "ad_group_id",
            "ad_id",
            "advertiser_id",
            "creative_id",
            "publisher_id",
            "user_id",
            "device_type",
            "country",
            "region");

    private enum Type {
        IMPRESSION(RawTopic.IMPRESSIONS, "win_price", "request_id"),
        CLICK(RawTopic.CLICKS, "cost", "impression_id"),
        CONVERSION(RawTopic.CONVERSIONS, "cost_usd", "click_id"),
        TRACKING(RawTopic.TRACKING_EVENTS, "", "impression_id");

        private final RawTopic topic;
        private final String costField;
        private final String parentField;

        Type(RawTopic topic, String costField, String parentField) {
            this.topic = topic;
            this.costField = costField;
            this.parentField = parentField;
        }
    }

    /** Refuses whatever the job would reject or round. The place goes before a field's name in a refusal. */
    static AdEvent of(JsonNode event, String place) {
        String id = text(event.path("event_id"), place + "event_id");
        String typeName = text(event.path("event_type"), place + "event_type");
        Type type = TrackingType.named(typeName).isPresent()
                ? Type.TRACKING
                : Stream.of(Type.IMPRESSION, Type.CLICK, Type.CONVERSION)
                        .filter(each -> each.name().equalsIgnoreCase(typeName))
                        .findFirst()
                        .orElseThrow(() -> Refusal.ofParameter(
                                place + "event_type",
                                "takes IMPRESSION, CLICK, CONVERSION or one of " + List.of(TrackingType.values())));
        ObjectNode message = PlainJson.MAPPER
                .createObjectNode()
                .put(type.topic.idColumn(), id)
                .put(RawTopic.MAPPED, true);
        if (type == Type.TRACKING) {
            message.put("event_type", typeName);
        }
        event.forEachEntry((field, value) -> {
            if (!value.isNull() && !field.equals("event_id") && !field.equals("event_type")) {
                copy(type, field, value, place + field, message);
            }
        });
        return new AdEvent(id, type.topic, PlainJson.bytes(message));
    }

    private static void copy(Type type, String field, JsonNode value, String name, ObjectNode message) {
        if (DIMENSIONS.contains(field)
                || field.equals(type.parentField)
                || (field.equals("code") && type == Type.TRACKING)) {
            if (!value.isTextual() || !value.asText().isBlank()) {
                message.put(field, text(value, name));
            }
        } else if (field.equals("event_time")) {
            Instant time = Instants.parse(name, text(value, name), ZoneOffset.UTC);
            if (time.isBefore(EARLIEST)) {
                throw Refusal.ofParameter(name, "must be after " + EARLIEST);
            }
            message.put("event_timestamp", time.toEpochMilli());
        } else if (field.equals("bid_amount") && type == Type.IMPRESSION) {
            // An impression's price is that of a thousand.
            message.put(type.costField, amount(value, name, AMOUNT_SCALE + 3).movePointRight(3))
                    .put("win_currency", "USD");
        } else if (field.equals("bid_amount") && type != Type.TRACKING) {
            message.put(type.costField, amount(value, name, AMOUNT_SCALE));
        } else if (field.equals("revenue") && type == Type.CONVERSION) {
            message.put("amount", amount(value, name, AMOUNT_SCALE));
        } else {
            throw Refusal.ofParameter(name, "is not a field of an event of type " + type);
        }
    }

    private static String text(JsonNode value, String name) {
        String text = value.isTextual() || value.isIntegralNumber() ? value.asText() : "";
        if (text.isBlank() || text.length() > MAX_TEXT || !UTF_8.newEncoder().canEncode(text)) {
            throw Refusal.ofParameter(name, "must be text of 1 to " + MAX_TEXT + " characters");
        }
        return text;
    }

    private static BigDecimal amount(JsonNode value, String name, int scale) {
        BigDecimal amount = value.isNumber()
                ? value.decimalValue()
                : value.asText().matches("\\d{1,20}(\\.\\d{1,20})?") ? new BigDecimal(value.asText()) : null;
        if (amount == null
                || amount.signum() < 0
                || amount.compareTo(TOO_MUCH) >= 0
                || amount.stripTrailingZeros().scale() > scale) {
            throw Refusal.ofParameter(
                    name, "must be US dollars, from 0 to under a billion, with at most " + scale + " decimal places");
        }
        return amount.stripTrailingZeros();
    }
}
