package io.bidlake.settings;

import static io.bidlake.settings.JsonFiles.check;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZoneId;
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
 * @param acceptAboveShare a correction of more than this share of a day's spend waits for a person
 * @param acceptAboveUsd unless it is no more than this
 */
public record BillingPolicy(
        Set<Unbillable> reasons,
        ZoneId timeZone,
        String defaultCurrency,
        List<String> botAddresses,
        Duration joinWindow,
        Duration closeAfter,
        BigDecimal acceptAboveShare,
        BigDecimal acceptAboveUsd) {
    private static final List<String> KEYS = List.of(
            "reasons",
            "time_zone",
            "default_currency",
            "bot_addresses",
            "join_window",
            "close_after",
            "accept_above_share",
            "accept_above_usd");

    public static final BillingPolicy DEFAULT = parse("{}");

    /** Throws {@link IllegalArgumentException} with what is wrong. */
    public static BillingPolicy parse(String json) {
        JsonNode file = JsonFiles.object(json);
        JsonFiles.checkKeys(file, KEYS);
        JsonNode addresses = file.path("bot_addresses");
        check(addresses.isMissingNode() || addresses.isArray(), "bot_addresses must be an array");
        return new BillingPolicy(
                reasons(file.path("reasons")),
                JsonFiles.zone(JsonFiles.text(file, "time_zone", "UTC")),
                named(file, "default_currency", "USD", CurrencyCodes::parse),
                addresses.valueStream().map(JsonNode::asText).toList(),
                named(file, "join_window", "2d", Durations::parse),
                named(file, "close_after", "2d", Durations::parse),
                number(file, "accept_above_share", 0.2, 1),
                number(file, "accept_above_usd", 10, 1_000_000_000_000L));
    }

    private static Set<Unbillable> reasons(JsonNode switches) {
        Set<Unbillable> reasons =
                EnumSet.complementOf(EnumSet.of(Unbillable.EXPIRED, Unbillable.HELD, Unbillable.NO_IMPRESSION));
        List<Unbillable> switchable = Arrays.stream(Unbillable.values())
                .filter(reason -> !List.of(Unbillable.VOIDED, Unbillable.HELD, Unbillable.NO_IMPRESSION)
                        .contains(reason))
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

    private static <T> T named(JsonNode file, String key, String otherwise, Function<String, T> parser) {
        String text = JsonFiles.text(file, key, otherwise);
        return JsonFiles.at(key, () -> parser.apply(text));
    }

    private static BigDecimal number(JsonNode file, String key, double otherwise, long most) {
        JsonNode number = file.path(key);
        check(
                number.isMissingNode()
                        || (number.isNumber() && number.doubleValue() >= 0 && number.doubleValue() <= most),
                key + " must be a number from 0 to " + most);
        return BigDecimal.valueOf(number.asDouble(otherwise));
    }
}
