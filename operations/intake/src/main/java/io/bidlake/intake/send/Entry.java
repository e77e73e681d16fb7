package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.RejectReason;
import org.jspecify.annotations.Nullable;

/**
 * One event of a file.
 *
 * @param where its place in the file, such as {@code line 7}
 * @param payload the message for Kafka
 * @param refusal why no message could be made of it, if so
 * @param isFromSheet whether it may have been through a spreadsheet, which rewrites dates and numbers
 */
record Entry(String where, byte[] payload, @Nullable Rejection refusal, boolean isFromSheet) {
    static Entry of(String where, byte[] payload) {
        return new Entry(where, payload, null, false);
    }

    /** An event that was decoded from text, which may have been in another encoding than was assumed. */
    static Entry ofText(String where, String json, boolean isFromSheet) {
        return json.indexOf(TextInput.UNDECODABLE) >= 0
                ? refused(
                        where,
                        RejectReason.MALFORMED,
                        "the text is not in the assumed encoding; name the file's with --encoding, such as windows-1252")
                : new Entry(where, json.getBytes(UTF_8), null, isFromSheet);
    }

    static Entry refused(String where, RejectReason reason, String detail) {
        return new Entry(where, new byte[0], new Rejection(reason, detail), false);
    }
}
