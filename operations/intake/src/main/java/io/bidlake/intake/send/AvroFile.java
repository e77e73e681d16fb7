package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.schemas.wire.WireFormat;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericDatumReader;

/** Reads an Avro container file. Its records stay Avro, so that fields of their own become columns. */
final class AvroFile {
    private AvroFile() {}

    static void read(InputStream bytes, ToIntFunction<Schema> register, Consumer<Entry> out) throws IOException {
        long count = 0;
        try (DataFileStream<Object> file = new DataFileStream<>(bytes, new GenericDatumReader<>())) {
            int schemaId = register.applyAsInt(file.getSchema());
            while (hasNext(file, count)) {
                byte[] message = WireFormat.encode(schemaId, file.getSchema(), file.next());
                out.accept(Entry.of("record " + ++count, message));
            }
        } catch (AvroRuntimeException | IndexOutOfBoundsException | OutOfMemoryError | NoClassDefFoundError e) {
            // Avro allocates whatever length a damaged block states, and looks for a codec's library only now.
            throw new IOException(
                    "the Avro file is damaged, or has a codec other than deflate, snappy, zstandard or bzip2, after record "
                            + count,
                    e);
        }
    }

    /** Avro takes a file that is cut off inside a block for one that ends. Asked again, it claims to have more. */
    private static boolean hasNext(DataFileStream<Object> file, long count) throws IOException {
        boolean hasNext = file.hasNext();
        if (!hasNext && file.hasNext()) {
            throw new IOException("the Avro file is cut off after record " + count);
        }
        return hasNext;
    }

    static String fingerprint(Schema schema) {
        return Long.toHexString(
                SchemaNormalization.fingerprint64(schema.toString().getBytes(UTF_8)));
    }
}
