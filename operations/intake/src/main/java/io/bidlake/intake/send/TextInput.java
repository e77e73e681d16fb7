package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElseGet;

import io.bidlake.schemas.Limit;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The one place where a file's bytes become text. */
final class TextInput {
    /** Stands for bytes that are not valid in the encoding. It is no character, so no real text has it. */
    static final char UNDECODABLE = '\uFFFF';

    static final int SAMPLE_LENGTH = 1 << 16;

    private TextInput() {}

    /** A byte-order mark decides the encoding; then the user's choice; then where the zero bytes are; else UTF-8. */
    static BufferedReader open(BufferedInputStream bytes, @Nullable Charset chosen) throws IOException {
        String head = HexFormat.of().formatHex(peek(bytes, 4));
        Charset charset = requireNonNullElseGet(marked(head), () -> chosen != null ? chosen : unmarked(head));
        BufferedReader text = new BufferedReader(
                new InputStreamReader(
                        bytes,
                        charset.newDecoder()
                                .onMalformedInput(CodingErrorAction.REPLACE)
                                .onUnmappableCharacter(CodingErrorAction.REPLACE)
                                .replaceWith(String.valueOf(UNDECODABLE))),
                SAMPLE_LENGTH);
        int first;
        do {
            text.mark(1);
            first = text.read();
        } while (first == '\uFEFF');
        text.reset();
        return text;
    }

    private static @Nullable Charset marked(String head) {
        if (head.equals("fffe0000") || head.equals("0000feff")) {
            return Charset.forName("UTF-32");
        } else if (head.startsWith("fffe") || head.startsWith("feff")) {
            return StandardCharsets.UTF_16;
        }
        return head.startsWith("efbbbf") ? UTF_8 : null;
    }

    private static Charset unmarked(String head) {
        return head.matches("..00..00")
                ? StandardCharsets.UTF_16LE
                : head.matches("00..00..") ? StandardCharsets.UTF_16BE : UTF_8;
    }

    static byte[] peek(BufferedInputStream bytes, int length) throws IOException {
        bytes.mark(length);
        byte[] head = bytes.readNBytes(length);
        bytes.reset();
        return head;
    }

    /** The start of the text, which stays unread. */
    static String sample(BufferedReader text) throws IOException {
        text.mark(SAMPLE_LENGTH);
        CharBuffer sample = CharBuffer.allocate(SAMPLE_LENGTH);
        while (sample.hasRemaining() && text.read(sample) >= 0) {
            // A pipe gives its text in pieces.
        }
        text.reset();
        return sample.flip().toString();
    }

    /** Unlike readLine, this keeps no more of an endless line than shows that it is too long. */
    static @Nullable String boundedLine(BufferedReader text) throws IOException {
        StringBuilder line = new StringBuilder();
        int next = text.read();
        if (next < 0) {
            return null;
        }
        for (; next >= 0 && next != '\n' && next != '\r'; next = text.read()) {
            if (line.length() <= Limit.MESSAGE_BYTES.max()) {
                line.append((char) next);
            }
        }
        text.mark(1);
        if (next == '\r' && text.read() != '\n') {
            text.reset();
        }
        return line.toString();
    }
}
