package io.bidlake.schemas.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.avro.Schema;
import org.apache.avro.io.Decoder;
import org.apache.avro.util.Utf8;
import org.jspecify.annotations.Nullable;

/**
 * Avro's binary decoding over one message. Unlike Avro's own decoder it checks every length and count against the
 * size of the message, so a few bad bytes cannot cause a large allocation or a long loop.
 */
public final class BoundedDecoder extends Decoder {
    // Items of some types take no bytes, so the count of items cannot be held to the message's length alone.
    private static final int FREE_ITEMS = 4096;

    private final byte[] bytes;
    private int position;
    private long itemsLeft;

    public BoundedDecoder(byte[] bytes, int position) {
        this.bytes = bytes;
        this.position = position;
        this.itemsLeft = (long) bytes.length + FREE_ITEMS;
    }

    public int position() {
        return position;
    }

    public void expectEnd() throws IOException {
        if (position != bytes.length) {
            throw new IOException("bytes are left over");
        }
    }

    /** Moves past a union's index if it is 0, which in most fields of most messages stands for null. */
    public boolean skipIndexZero() {
        boolean isZero = position < bytes.length && bytes[position] == 0;
        position += isZero ? 1 : 0;
        return isZero;
    }

    /** Moves past that many bytes, and returns where they start. */
    private int take(long length) throws IOException {
        if (length < 0 || length > bytes.length - position) {
            throw new IOException("a value runs past the end of the message");
        }
        int start = position;
        position += (int) length;
        return start;
    }

    @Override
    public long readLong() throws IOException {
        long zigZag = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            int next = bytes[take(1)];
            zigZag |= (long) (next & 0x7f) << shift;
            if (next >= 0) {
                return (zigZag >>> 1) ^ -(zigZag & 1);
            }
        }
        throw new IOException("a number is longer than ten bytes");
    }

    @Override
    public int readInt() throws IOException {
        long value = readLong();
        if ((int) value != value) {
            throw new IOException("an int is out of range");
        }
        return (int) value;
    }

    @Override
    public void readNull() {}

    @Override
    public boolean readBoolean() throws IOException {
        return bytes[take(1)] != 0;
    }

    @Override
    public float readFloat() throws IOException {
        return Float.intBitsToFloat((int) littleEndian(Float.BYTES));
    }

    @Override
    public double readDouble() throws IOException {
        return Double.longBitsToDouble(littleEndian(Double.BYTES));
    }

    private long littleEndian(int length) throws IOException {
        int start = take(length);
        long value = 0;
        for (int index = 0; index < length; index++) {
            value |= (bytes[start + index] & 0xffL) << (index * Byte.SIZE);
        }
        return value;
    }

    @Override
    public String readString() throws IOException {
        int start = take(readLong());
        return new String(bytes, start, position - start, UTF_8);
    }

    @Override
    public Utf8 readString(@Nullable Utf8 unused) throws IOException {
        return new Utf8(readByteArray());
    }

    @Override
    public ByteBuffer readBytes(@Nullable ByteBuffer unused) throws IOException {
        return ByteBuffer.wrap(readByteArray());
    }

    public byte[] readByteArray() throws IOException {
        return readFixed(readLong());
    }

    /** Reads a value of type bytes or fixed. */
    public byte[] readBinary(Schema type) throws IOException {
        return type.getType() == Schema.Type.FIXED ? readFixed(type.getFixedSize()) : readByteArray();
    }

    private byte[] readFixed(long length) throws IOException {
        int start = take(length);
        return Arrays.copyOfRange(bytes, start, position);
    }

    @Override
    public void readFixed(byte[] target, int start, int length) throws IOException {
        System.arraycopy(bytes, take(length), target, start, length);
    }

    @Override
    public void skipString() throws IOException {
        take(readLong());
    }

    @Override
    public void skipBytes() throws IOException {
        take(readLong());
    }

    @Override
    public void skipFixed(int length) throws IOException {
        take(length);
    }

    @Override
    public int readEnum() throws IOException {
        return readInt();
    }

    @Override
    public int readIndex() throws IOException {
        return readInt();
    }

    /** Reads one item of an array, or one entry of a map. */
    @FunctionalInterface
    public interface ItemReader {
        void read() throws IOException;
    }

    public void forEachItem(ItemReader item) throws IOException {
        for (long count = readBlock(); count > 0; count = readBlock()) {
            for (long index = 0; index < count; index++) {
                item.read();
            }
        }
    }

    /** The number of items in the next block of an array or a map; zero at its end. */
    private long readBlock() throws IOException {
        long count = readLong();
        if (count < 0) {
            count = -count;
            readLong(); // The block's size in bytes, which only helps readers that skip it.
        }
        if (count < 0 || count > itemsLeft) {
            throw new IOException("an array has more items than the message has bytes");
        }
        itemsLeft -= count;
        return count;
    }

    @Override
    public long readArrayStart() throws IOException {
        return readBlock();
    }

    @Override
    public long arrayNext() throws IOException {
        return readBlock();
    }

    @Override
    public long skipArray() throws IOException {
        return readBlock();
    }

    @Override
    public long readMapStart() throws IOException {
        return readBlock();
    }

    @Override
    public long mapNext() throws IOException {
        return readBlock();
    }

    @Override
    public long skipMap() throws IOException {
        return readBlock();
    }
}
