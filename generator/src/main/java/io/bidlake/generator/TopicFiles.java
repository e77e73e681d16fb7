package io.bidlake.generator;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.RawTopic;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;

/** A JSON Lines file per topic. */
final class TopicFiles implements Closeable {
    private final Map<RawTopic, OutputStream> files = new EnumMap<>(RawTopic.class);

    /** Replaces the topic's file. */
    void open(Path directory, RawTopic topic) throws IOException {
        Files.createDirectories(directory);
        files.put(topic, new BufferedOutputStream(Files.newOutputStream(directory.resolve(topic.topic() + ".jsonl"))));
    }

    void write(Message message) {
        OutputStream file = requireNonNull(files.get(message.topic()));
        try {
            file.write(OpenRtbJson.encode(message.draft().record()));
            file.write('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        for (OutputStream file : files.values()) {
            file.close();
        }
    }
}
