package io.bidlake.openrtb.reading;

import io.bidlake.schemas.DeviceType;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names that specifications and protobuf's JSON give the numbers which have a column. */
final class EnumNames {
    private static final List<String> DEVICE_TYPES = Arrays.stream(DeviceType.values())
            .map(type -> String.join(" ", type.spellings()))
            .toList();

    /** By path, the names of 1, of 2, and so on. */
    private static final Map<String, List<String>> NAMES = Map.of(
            "device.devicetype", DEVICE_TYPES,
            "device_type", DEVICE_TYPES,
            "at", List.of("FIRST_PRICE", "SECOND_PRICE SECOND_PRICE_PLUS", "FIXED_PRICE"),
            "seatbid.bid.mtype",
                    List.of(
                            "BANNER CREATIVE_MARKUP_BANNER",
                            "VIDEO CREATIVE_MARKUP_VIDEO",
                            "AUDIO CREATIVE_MARKUP_AUDIO",
                            "NATIVE CREATIVE_MARKUP_NATIVE"),
            "nbr",
                    List.of(
                            "TECHNICAL_ERROR",
                            "INVALID_REQUEST",
                            "KNOWN_WEB_SPIDER",
                            "SUSPECTED_NONHUMAN_TRAFFIC",
                            "CLOUD_DATACENTER_PROXYIP",
                            "UNSUPPORTED_DEVICE",
                            "BLOCKED_PUBLISHER",
                            "UNMATCHED_USER",
                            "DAILY_READER_CAP",
                            "DAILY_DOMAIN_CAP"));

    private EnumNames() {}

    static String spelling(String name) {
        return name.strip().toUpperCase(Locale.ROOT).replace(' ', '_').replace('-', '_');
    }

    static @Nullable Integer number(String path, String name) {
        List<String> names = NAMES.getOrDefault(path, List.of());
        String wanted = " " + spelling(name).replace('/', '_') + " ";
        for (int index = 0; index < names.size(); index++) {
            if ((" " + names.get(index) + " ").contains(wanted)) {
                return index + 1;
            }
        }
        return null;
    }
}
