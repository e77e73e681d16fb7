package io.bidlake.openrtb.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.openrtb.reading.JsonReader;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.settings.PlainJson;
import java.util.Arrays;
import java.util.stream.Stream;

/** A message that carries a file's unreadable line to the quarantine, with the reason that {@code send} found. */
public final class Refusal {
    private static final String KEY = "bidlake_refused";
    private static final byte[] START = ("{\"" + KEY + "\":").getBytes(UTF_8);
    /** Escaped, this many still fit in a message. */
    private static final int KEPT_CHARACTERS = 1 << 17;

    private Refusal() {}

    public static byte[] of(Rejection why, String text) {
        return PlainJson.bytes(PlainJson.MAPPER
                .createObjectNode()
                .put(KEY, why.reason().name())
                .put("detail", why.detail())
                .put("text", text.substring(0, Math.min(text.length(), KEPT_CHARACTERS)))
                .put(RawTopic.MAPPED, true));
    }

    /** Throws the {@link Rejection} that the message carries, if it is a refusal. */
    static void check(byte[] message) {
        if (message.length > START.length && Arrays.equals(message, 0, START.length, START, 0, START.length)) {
            JsonNode refusal = JsonReader.tree(message);
            throw new Rejection(
                    Stream.of(RejectReason.TOO_LARGE, RejectReason.INVALID_VALUE)
                            .filter(reason ->
                                    reason.name().equals(refusal.path(KEY).asText()))
                            .findFirst()
                            .orElse(RejectReason.MALFORMED),
                    refusal.path("detail").asText());
        }
    }
}
