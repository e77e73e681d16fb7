package io.bidlake.local.catalog;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.apache.iceberg.aws.s3.S3FileIO;
import org.apache.iceberg.inmemory.InMemoryInputFile;
import org.apache.iceberg.io.InputFile;

/** The catalog reads a table's metadata twice for each commit. Such a file never changes, so once is enough. */
public final class RememberingStore extends S3FileIO {
    private static final long serialVersionUID = 1L;
    private static final Cache<String, byte[]> METADATA = Caffeine.newBuilder()
            .maximumWeight(32 << 20)
            .<String, byte[]>weigher((location, bytes) -> bytes.length)
            .build();

    @Override
    public InputFile newInputFile(String location) {
        return location.endsWith(".metadata.json")
                ? new InMemoryInputFile(location, METADATA.get(location, this::read))
                : super.newInputFile(location);
    }

    private byte[] read(String location) {
        try (InputStream file = super.newInputFile(location).newStream()) {
            return file.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
