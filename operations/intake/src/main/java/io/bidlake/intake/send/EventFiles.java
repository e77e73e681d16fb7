package io.bidlake.intake.send;

import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.settings.TextFiles;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;

/** Finds out from its content what kind of file a stream is, and reads its events. */
public final class EventFiles {
    private static final int BUFFER = 1 << 16;
    private static final Pattern LOG_LINE = Pattern.compile("(?m)^[^\\s{}\"][^\\n{}\"]*+\\{\".*}\\h*$");

    private static final Map<String, String> OTHER_FORMATS = Map.of(
            "504b0304",
            "a zip archive or a workbook; unpack it, or save it as CSV",
            "d0cf11e0",
            "an Excel workbook; save it as CSV",
            "28b52ffd",
            "compressed with zstd; unpack it, or use gzip",
            "fd377a58",
            "compressed with xz; unpack it, or use gzip",
            "425a6839",
            "compressed with bzip2; unpack it, or use gzip");

    private final Feed feed;
    private final RawTopic topic;
    private final SchemaRegistry registry;

    /** The schemas of Avro files go to the registry. */
    EventFiles(Feed feed, SchemaRegistry registry) {
        this.feed = feed;
        this.topic = feed.topic();
        this.registry = registry;
    }

    /** The files, and all below the folders but for hidden ones and markers such as {@code _SUCCESS}. */
    public static List<Path> expand(List<Path> paths) throws IOException {
        List<Path> files = new ArrayList<>();
        for (Path path : paths) {
            if (Files.isDirectory(path)) {
                try (Stream<Path> below = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
                    below.filter(Files::isRegularFile)
                            .filter(file -> !("/" + path.relativize(file)).matches(".*/[._].*"))
                            .sorted()
                            .forEach(files::add);
                }
            } else if (path.toString().equals("-") || Files.exists(path)) {
                files.add(path);
            } else {
                throw new NoSuchFileException(path.toString());
            }
        }
        return files;
    }

    /** Throws if the rest of the file cannot be read. Remarks that are no fault go to the notes. */
    void read(Path file, InputStream source, Consumer<Entry> out, Consumer<String> notes) throws IOException {
        BufferedInputStream bytes = new BufferedInputStream(source, BUFFER);
        boolean compressed = magic(bytes).startsWith("1f8b");
        if (compressed) {
            bytes = new BufferedInputStream(new GzipCompressorInputStream(bytes, true), BUFFER);
        }
        String magic = magic(bytes);
        if (OTHER_FORMATS.containsKey(magic)) {
            throw new IOException("it is " + OTHER_FORMATS.get(magic));
        } else if (magic.equals("4f626a01")) {
            AvroFile.read(
                    bytes,
                    schema -> registry.register(topic.topic() + "-file-" + AvroFile.fingerprint(schema), schema),
                    out);
        } else if (!topic.isFlat() && ProtobufFile.isOne(bytes)) {
            ProtobufFile.read(bytes, out);
        } else if (!magic.equals("50415231")) {
            readText(TextFiles.open(bytes, feed.encoding()), out, notes);
        } else if (!compressed && !file.toString().equals("-") && Files.isRegularFile(file)) {
            ParquetFile.read(file, out);
        } else {
            // Parquet is read from its end.
            Path copy = Files.createTempFile("bidlake", ".parquet");
            try (OutputStream spool = Files.newOutputStream(copy)) {
                bytes.transferTo(spool);
                ParquetFile.read(copy, out);
            } finally {
                Files.delete(copy);
            }
        }
    }

    private void readText(BufferedReader text, Consumer<Entry> out, Consumer<String> notes) throws IOException {
        String sample = TextInput.sample(text);
        if (sample.chars().filter(unit -> unit == 0).count() > 1 + sample.length() / 1000) {
            throw new IOException("it is neither text nor gzip, Avro, Parquet or OpenRTB's protobuf");
        }
        boolean startsAsJson = sample.isBlank()
                || Pattern.compile("\\s*+(?:\\{|\\[\\s*+[{\\]])")
                        .matcher(sample)
                        .lookingAt();
        boolean hasJsonLine =
                Pattern.compile("(?m)^\\h*+(?:\\{|\\[(?!\\w))").matcher(sample).find();
        if (!startsAsJson && AccessLog.isOne(sample)) {
            if (feed.mapping() == null || feed.mapping().fields().isEmpty()) {
                throw new IOException(
                        "it is a web server's log, which takes a mapping such as config/example-nginx.json");
            }
            readLines(text, AccessLog::entry, out);
            return;
        }
        Optional<CsvHeader> header = startsAsJson ? Optional.empty() : CsvHeader.find(sample, feed);
        if (header.isPresent()) {
            new CsvFile(header.get(), sample, feed).read(text, out, notes);
        } else if (!startsAsJson && !hasJsonLine && LOG_LINE.matcher(sample).find()) {
            // Each line's JSON starts at its first brace, after whatever a logger has put before it.
            readLines(text, (where, line) -> Entry.ofText(where, line.substring(Math.max(0, line.indexOf('{')))), out);
        } else if (startsAsJson || hasJsonLine) {
            JsonSplitter.split(text, out);
        } else {
            throw new IOException("it is not JSON, and " + CsvHeader.whyNone(sample, feed));
        }
    }

    private static void readLines(BufferedReader text, BiFunction<String, String, Entry> reader, Consumer<Entry> out)
            throws IOException {
        long number = 0;
        for (String line = TextInput.boundedLine(text); line != null; line = TextInput.boundedLine(text)) {
            number++;
            if (line.length() > Limit.MESSAGE_BYTES.max()) {
                out.accept(Entry.tooLarge("line " + number, line));
            } else if (!line.isBlank()) {
                out.accept(reader.apply("line " + number, line));
            }
        }
    }

    private static String magic(BufferedInputStream bytes) throws IOException {
        return HexFormat.of().formatHex(TextInput.peek(bytes, 4));
    }
}
