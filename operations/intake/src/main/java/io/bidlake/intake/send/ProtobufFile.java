package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.bidlake.schemas.Limit;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;

/** Reads a file of OpenRTB's protobuf: one message, or many that each follow their length. */
final class ProtobufFile {
    private static final int SAMPLE = 256;

    private ProtobufFile() {}

    /** Whether it has a byte that no text has, and starts with an id's tag, or with a length and that. */
    static boolean isOne(BufferedInputStream bytes) throws IOException {
        String head = new String(TextInput.peek(bytes, SAMPLE), ISO_8859_1);
        return head.matches("(?s)(?:[\\x80-\\xff]{0,2}[\\x03-\\x7f])?\n[^\\x00].*")
                && head.chars().anyMatch(unit -> (unit > 0 && unit < '\t') || unit == 0x12);
    }

    static void read(BufferedInputStream bytes, Consumer<Entry> out) throws IOException {
        if (TextInput.peek(bytes, 1)[0] == '\n' && !startsWithLengthTen(bytes)) {
            out.accept(Entry.of("message 1", bytes.readNBytes(Limit.MESSAGE_BYTES.max() + 1)));
            return;
        }
        for (long count = 1; TextInput.peek(bytes, 1).length > 0; count++) {
            int length = length(bytes);
            byte[] message = length < 0 || length > Limit.MESSAGE_BYTES.max() ? new byte[0] : bytes.readNBytes(length);
            if (message.length != length) {
                throw new IOException(
                        "message " + count + " is cut off, or is longer than " + Limit.MESSAGE_BYTES.max() + " bytes");
            }
            out.accept(Entry.of("message " + count, message));
        }
    }

    /** Ten is also the tag of an id, so the third byte decides: it is an id's first character, or a short id's length. */
    private static boolean startsWithLengthTen(BufferedInputStream bytes) throws IOException {
        byte[] head = TextInput.peek(bytes, 3);
        return head[1] == '\n' && head[2] <= 8;
    }

    private static int length(InputStream bytes) throws IOException {
        int length = 0;
        for (int shift = 0; shift < 28; shift += 7) {
            int next = bytes.read();
            length |= (next & 0x7f) << shift;
            if (next < 0x80) {
                return next < 0 ? -1 : length;
            }
        }
        return -1;
    }
}
