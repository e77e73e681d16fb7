package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.openrtb.encoding.Refusal;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;
import io.bidlake.settings.TextFiles;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * One event of a file.
 *
 * @param where its place in the file, such as {@code line 7}
 * @param payload the message for Kafka
 */
record Entry(String where, byte[] payload, Sheet sheet) {
    /** Of a CSV file: the lines above its header, and the zone that they name. */
    record Sheet(String title, @Nullable ZoneId zone, char delimiter) {
        static final Sheet NONE = new Sheet("", null, '\t');
    }

    static Entry of(String where, byte[] payload) {
        return new Entry(where, payload, Sheet.NONE);
    }

    /** An event that was decoded from text, which may have been in another encoding than was assumed. */
    static Entry ofText(String where, String json) {
        return json.indexOf(TextFiles.UNDECODABLE) >= 0
                ? refused(
                        where,
                        new Rejection(
                                RejectReason.MALFORMED,
                                "the text is not in the assumed encoding; name the file's with --encoding, such as windows-1252"),
                        json)
                : of(where, json.getBytes(UTF_8));
    }

    /** What no event can be made of still goes to the quarantine. */
    static Entry refused(String where, Rejection why, String text) {
        return of(where, Refusal.of(why, text));
    }

    static Entry tooLarge(String where, String start) {
        return refused(
                where, new Rejection(RejectReason.TOO_LARGE, Limit.MESSAGE_BYTES.exceededBy("the message")), start);
    }

    Entry in(Sheet named) {
        return new Entry(where, payload, named);
    }
}
