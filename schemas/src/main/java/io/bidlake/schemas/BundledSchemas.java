package io.bidlake.schemas;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;

/** Reads the schema files in this jar, each once. */
final class BundledSchemas {
    private static final Map<String, Schema> LOADED = new ConcurrentHashMap<>();

    private BundledSchemas() {}

    static Schema load(String name) {
        return LOADED.computeIfAbsent(name, BundledSchemas::parse);
    }

    private static Schema parse(String name) {
        try (InputStream file = BundledSchemas.class.getResourceAsStream("/avro/" + name + ".avsc")) {
            return new Schema.Parser().parse(requireNonNull(file, name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
