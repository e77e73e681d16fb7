package io.bidlake.collector;

import io.bidlake.openrtb.reading.NotGiven;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.net.URI;
import java.net.URLConnection;
import java.util.Map;

/** Makes whole URLs for the collector of a profile. */
public record Links(String address, SigningKeys keys) {
    private static final int TIMEOUT_MILLIS = 10_000;

    public static Links of(Profile profile) {
        String address = profile.get("collector.url").replaceFirst("/$", "");
        JsonFiles.check(
                address.matches("https?://[^/?#\\s]+"),
                "The profile's collector.url must be such as https://ads.example.com, without a path.");
        return new Links(address, SigningKeys.of(profile));
    }

    public String to(NoticeKind kind, Map<String, String> fields) {
        return address + keys.signer().link(kind.name(), fields);
    }

    public void checkReachable() {
        try {
            URLConnection health = URI.create(address + "/health").toURL().openConnection();
            health.setConnectTimeout(TIMEOUT_MILLIS);
            health.setReadTimeout(TIMEOUT_MILLIS);
            health.getInputStream().close();
        } catch (IOException e) {
            throw new IllegalArgumentException("No collector answers at " + address, e);
        }
    }

    /** For fields that a person has typed. Throws if one is misspelt, or if the collector would refuse the URL. */
    public String checked(NoticeKind kind, Map<String, String> fields) {
        for (String name : fields.keySet()) {
            JsonFiles.check(
                    kind.has(name),
                    name + " is not a field of the raw schema " + kind.topic().topic() + ".avsc.");
            JsonFiles.check(
                    !NotGiven.isNoValue(fields.getOrDefault(name, "")),
                    name + " has no value. Nobody can fill a macro that is signed; add it after the signature.");
        }
        JsonFiles.check(
                kind.topic() != RawTopic.TRACKING_EVENTS
                        || fields.keySet().stream().map(kind::fieldOf).anyMatch("event_type"::equals),
                "The URL needs event_type, such as event_type=COMPLETE.");
        String url = to(kind, fields);
        String addedByShop = kind.topic() == RawTopic.CONVERSIONS ? "&conversion_id=1&click_id=1" : "";
        try {
            new NoticeReader(keys, Exchanges.NONE, exchange -> {})
                    .read(kind, url.substring(url.indexOf('?') + 1) + addedByShop, Device.UNKNOWN, 0);
        } catch (Refusal refusal) {
            throw new IllegalArgumentException(refusal.getMessage(), refusal);
        }
        return url;
    }
}
