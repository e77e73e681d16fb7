package io.bidlake.job.state;

import io.bidlake.rules.Binary;
import io.bidlake.rules.Timed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.io.BinaryData;
import org.jspecify.annotations.Nullable;

/** Entries of one slot that are stored together, as one value. This layout is stored in savepoints. */
final class Page {
    private static final int MOST_FRAMING_BYTES = 20;

    /** Takes an entry's key, in UTF-8, and the entry. */
    @FunctionalInterface
    interface Visitor {
        void visit(byte[] key, Timed<byte[]> entry);
    }

    private byte[] bytes;
    private int length;

    Page(byte[] stored) {
        bytes = stored;
        length = stored.length;
    }

    int length() {
        return length;
    }

    void add(byte[] key, Timed<byte[]> entry) {
        int room = length + key.length + entry.value().length + MOST_FRAMING_BYTES;
        if (room > bytes.length) {
            bytes = Arrays.copyOf(bytes, room * 3 / 2);
        }
        append(key);
        length += BinaryData.encodeLong(entry.time(), bytes, length);
        append(entry.value());
    }

    private void append(byte[] part) {
        length += BinaryData.encodeInt(part.length, bytes, length);
        System.arraycopy(part, 0, bytes, length, part.length);
        length += part.length;
    }

    void remove(byte[] unwanted) {
        new Page(drain()).forEach((key, entry) -> {
            if (!Arrays.equals(key, unwanted)) {
                add(key, entry);
            }
        });
    }

    /** Gives its content and is empty again. It keeps a buffer of the usual size, which spares the collector. */
    byte[] drain() {
        byte[] content = Arrays.copyOf(bytes, length);
        bytes = bytes.length > 2 * PagedLedger.PAGE_BYTES ? new byte[0] : bytes;
        length = 0;
        return content;
    }

    void forEach(Visitor visitor) {
        Binary.readAll(
                length == bytes.length ? bytes : Arrays.copyOf(bytes, length),
                in -> visitor.visit(in.readByteArray(), new Timed<>(in.readLong(), in.readByteArray())));
    }

    @Nullable
    Timed<byte[]> find(byte[] wanted) {
        List<Timed<byte[]>> found = new ArrayList<>(1);
        forEach((key, entry) -> {
            if (Arrays.equals(key, wanted)) {
                found.add(entry);
            }
        });
        return found.isEmpty() ? null : found.get(0);
    }
}
