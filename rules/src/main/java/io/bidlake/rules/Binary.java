package io.bidlake.rules;

import io.bidlake.schemas.wire.BoundedDecoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;

/** Avro's binary encoding without a schema, for what operators keep in state. */
public final class Binary {
    /** Writes a value. */
    @FunctionalInterface
    public interface Writing {
        void to(Encoder out) throws IOException;
    }

    /** Reads one of a run of items. */
    @FunctionalInterface
    public interface ItemReading {
        void from(BoundedDecoder in) throws IOException;
    }

    private static final EncoderFactory ENCODERS = new EncoderFactory().configureBufferSize(256);

    private Binary() {}

    public static byte[] write(Writing writing) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(128);
        try {
            Encoder out = ENCODERS.binaryEncoder(bytes, null);
            writing.to(out);
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Reads items until the bytes end. */
    public static void readAll(byte[] bytes, ItemReading item) {
        try {
            for (BoundedDecoder in = new BoundedDecoder(bytes, 0); in.position() < bytes.length; ) {
                item.from(in);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("The job's state is damaged", e);
        }
    }
}
