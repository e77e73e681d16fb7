package io.bidlake.settings;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * What {@code billing.json} says.
 *
 * @param reasons those that are switched on
 * @param defaultCurrency of a price that has none, and no bid to take one from
 * @param botAddresses IP addresses and CIDR ranges, as they are written
 * @param joinWindow how far from an event, in event time, settlement looks for its parents and repeats
 * @param closeAfter how long after its end a month waits for late events
 */
public record BillingPolicy(
        Set<Unbillable> reasons,
        ZoneId timeZone,
        String defaultCurrency,
        List<String> botAddresses,
        Duration joinWindow,
        Duration closeAfter) {
    private static final List<String> KEYS =
            List.of("reasons", "time_zone", "default_currency", "bot_addresses", "join_window", "close_after");

    public static final BillingPolicy DEFAULT = parse("{}");

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static BillingPolicy parse(String json) {
        JsonNode file = read(json);
        file.fieldNames().forEachRemaining(key -> check(KEYS.contains(key), '"' + key + "\" is not one of " + KEYS));
        JsonNode addresses = file.path("bot_addresses");
        check(addresses.isMissingNode() || addresses.isArray(), "bot_addresses must be an array");
        return new BillingPolicy(
                reasons(file.path("reasons")),
                zone(text(file, "time_zone", "UTC")),
                named(file, "default_currency", "USD", CurrencyCodes::parse),
                addresses.valueStream().map(JsonNode::asText).toList(),
                named(file, "join_window", "2d", Durations::parse),
                named(file, "close_after", "2d", Durations::parse));
    }

    private static JsonNode read(String json) {
        try {
            JsonNode file = PlainJson.MAPPER
                    .reader()
                    .withFeatures(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
                    .readTree(json);
            check(file.isObject(), "it must be a JSON object");
            return file;
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(
                    "it is not valid JSON"
                            + (e.getLocation() == null
                                    ? ""
                                    : " at line " + e.getLocation().getLineNr()),
                    e);
        }
    }

    private static Set<Unbillable> reasons(JsonNode switches) {
        Set<Unbillable> reasons = EnumSet.complementOf(EnumSet.of(Unbillable.EXPIRED));
        List<Unbillable> switchable = Arrays.stream(Unbillable.values())
                .filter(reason -> reason != Unbillable.VOIDED)
                .toList();
        String form = "reasons must set some of " + switchable + " to true or false";
        check(switches.isMissingNode() || switches.isObject(), form);
        switches.forEachEntry((name, isOn) -> {
            Unbillable reason = switchable.stream()
                    .filter(each -> each.name().equalsIgnoreCase(name) && isOn.isBoolean())
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException(form + ", not " + name + " to " + isOn));
            if (isOn.booleanValue()) {
                reasons.add(reason);
            } else {
                reasons.remove(reason);
            }
        });
        return reasons;
    }

    private static ZoneId zone(String name) {
        try {
            return name.equals("UTC") ? ZoneOffset.UTC : ZoneId.of(name);
        } catch (DateTimeException e) {
            throw new IllegalArgumentException("time_zone " + name + " is not a zone such as America/New_York", e);
        }
    }

    private static <T> T named(JsonNode file, String key, String otherwise, Function<String, T> parser) {
        String text = text(file, key, otherwise);
        try {
            return parser.apply(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
        }
    }

    private static String text(JsonNode file, String key, String otherwise) {
        check(!file.has(key) || file.get(key).isTextual(), key + " must be text");
        return file.path(key).asText(otherwise).strip();
    }

    private static void check(boolean holds, String problem) {
        if (!holds) {
            throw new IllegalArgumentException(problem);
        }
    }
}
