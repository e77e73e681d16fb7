package io.bidlake.intake.send;

import io.bidlake.schemas.Limit;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.CharBuffer;
import org.jspecify.annotations.Nullable;

/** Reads a file's text in bounded pieces. */
final class TextInput {
    private static final int SAMPLE_LENGTH = 1 << 16;
    /** An event that is too large is passed over, but not for ever: a small gzip can hold gigabytes. */
    private static final int LONGEST_PASSED_OVER = 16 * Limit.MESSAGE_BYTES.max();

    private TextInput() {}

    static void checkEnds(long characters) throws IOException {
        if (characters > LONGEST_PASSED_OVER) {
            throw new IOException("it has more than " + (LONGEST_PASSED_OVER >> 20)
                    + " MiB without the end of an event; the rest is not read");
        }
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
        for (long length = 1; next >= 0 && next != '\n' && next != '\r'; next = text.read()) {
            checkEnds(length++);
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
