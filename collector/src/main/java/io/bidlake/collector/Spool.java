package io.bidlake.collector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.bidlake.schemas.RawTopic;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The records that Kafka does not have yet. Every call is written here before it is answered, so an outage takes no path
 * of its own. A segment is a file that is named for the millisecond of its first record. It has a line for each record:
 * topic, key and message, with tabs between them. A later release must still read that.
 */
final class Spool implements Closeable {
    private static final int SEGMENT_BYTES = 1 << 20;
    private static final String SUFFIX = ".spool";
    /** A segment holds personal data, unmasked. */
    private static final FileAttribute<?> OWNER_ONLY =
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"));

    private final Path folder;
    private final long limit;
    private final FileChannel lock;
    private final NavigableMap<Long, Long> segmentSizes = new TreeMap<>();
    private long bytes;
    private long newestSegment;
    private long firstUnsynced;
    private @Nullable OutputStream openSegment;

    Spool(Path folder, long limit) throws IOException {
        this.folder = folder;
        this.limit = limit;
        Files.createDirectories(folder);
        lock = FileChannel.open(folder.resolve("lock"), CREATE, WRITE);
        if (lock.tryLock() == null) {
            lock.close();
            throw new IllegalArgumentException("Another collector has the spool " + folder + "; give each its own.");
        }
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                String name = file.getFileName().toString();
                if (name.matches("[1-9]\\d{0,17}\\" + SUFFIX)) {
                    long segment = Long.parseLong(name.replace(SUFFIX, ""));
                    grow(segment, Files.size(file));
                    newestSegment = Math.max(newestSegment, segment);
                }
            }
        }
    }

    /** False if it has no room. Once this returns true the record outlives the process. */
    synchronized boolean append(RawRecord record) throws IOException {
        byte[] line = (record.topic()
                        + '\t'
                        + record.key().replace('\t', ' ').replace('\n', ' ')
                        + '\t'
                        + record.json()
                        + '\n')
                .getBytes(UTF_8);
        if (bytes + line.length > limit) {
            return false;
        }
        if (openSegment == null) {
            newestSegment = Math.max(newestSegment + 1, System.currentTimeMillis());
            openSegment = new FileOutputStream(
                    Files.createFile(file(newestSegment), OWNER_ONLY).toFile());
        }
        long size = grow(newestSegment, line.length);
        try {
            openSegment.write(line);
        } catch (IOException e) {
            // A torn line must stay its segment's last. A full disk must not gain an empty file with each call either.
            seal();
            if (size == line.length) {
                remove(newestSegment);
            }
            throw e;
        }
        if (size >= SEGMENT_BYTES) {
            seal();
        }
        return true;
    }

    private long grow(long segment, long more) {
        bytes += more;
        return segmentSizes.merge(segment, more, Long::sum);
    }

    /** All segments, the oldest first. None of them gets another record. */
    synchronized List<Long> sealedSegments() throws IOException {
        seal();
        return List.copyOf(segmentSizes.keySet());
    }

    private void seal() throws IOException {
        try (OutputStream unused = openSegment) {
            openSegment = null;
        }
    }

    /** A last line without its end was never answered. Any other that cannot be read is reported, and left out. */
    List<RawRecord> read(long segment) throws IOException {
        List<RawRecord> records = new ArrayList<>();
        String text;
        try {
            text = new String(Files.readAllBytes(file(segment)), UTF_8);
        } catch (NoSuchFileException e) {
            Log.say("Somebody has deleted " + file(segment) + " before it was sent.");
            return records;
        }
        List<String> topics = RawTopic.names();
        String[] lines = text.split("\n", -1);
        for (int index = 0; index < lines.length - 1; index++) {
            String[] parts = lines[index].split("\t", 3);
            if (parts.length == 3 && topics.contains(parts[0])) {
                records.add(new RawRecord(parts[0], parts[1], parts[2]));
            } else {
                Log.say("Line " + (index + 1) + " of " + file(segment) + " is damaged, and is left out.");
            }
        }
        return records;
    }

    void remove(long segment) throws IOException {
        // First, so that a file that cannot be deleted is not sent again and again.
        synchronized (this) {
            bytes -= segmentSizes.getOrDefault(segment, 0L);
            segmentSizes.remove(segment);
        }
        Files.deleteIfExists(file(segment));
    }

    /** Makes what has been appended outlive the machine too. Calls go on meanwhile. */
    void sync() throws IOException {
        List<Long> unsynced;
        synchronized (this) {
            unsynced = List.copyOf(segmentSizes.tailMap(firstUnsynced).keySet());
            firstUnsynced = newestSegment;
        }
        for (Path path : Stream.concat(unsynced.stream().map(this::file), Stream.of(folder))
                .toList()) {
            try (FileChannel channel = FileChannel.open(path)) {
                channel.force(true);
            } catch (NoSuchFileException sentMeanwhile) {
                // Kafka has it.
            }
        }
    }

    synchronized long bytes() {
        return bytes;
    }

    long limit() {
        return limit;
    }

    /** How long the oldest record has waited. */
    synchronized Duration age() {
        return Duration.ofMillis(
                segmentSizes.isEmpty() ? 0 : Math.max(0, System.currentTimeMillis() - segmentSizes.firstKey()));
    }

    private Path file(long segment) {
        return folder.resolve(segment + SUFFIX);
    }

    @Override
    public synchronized void close() throws IOException {
        try (lock) {
            seal();
            sync();
        }
    }
}
