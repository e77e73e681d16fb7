package io.bidlake.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.local.Installation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipParameters;

/** Writes the release archive from a checkout that has been built. */
public final class Archive {
    private static final List<String> AS_THEY_ARE =
            List.of("bidlake", "README.md", "LICENSE", "config", "connectors", "deploy", "docs", "sql");
    private static final Map<String, String> MOVED = Map.of(
            "schemas", "schemas/src/main/resources/avro",
            "bidlake-job.jar", "enrich-job/target/bidlake-job.jar",
            "plugins/bidlake-connect.zip", "connect-smt/target/bidlake-connect.zip",
            "plugins/bidlake-iceberg-sink.zip", "iceberg-sink/target/bidlake-iceberg-sink.zip");
    /** Compose builds from a checkout, and the rest of {@code config/} is the builder's own. */
    private static final Pattern LEFT_OUT =
            Pattern.compile("deploy/compose/.*|config/(?!example-|content-rules\\.json).*|.*/__pycache__/.*");

    private static final Pattern LINK_OUT_OF_DOCS = Pattern.compile("(?<=]\\()\\.\\./([^)#]+)");

    private final Path root;
    private final TarArchiveOutputStream tar;
    private final String top;
    /** By their names in the archive. */
    private final Map<String, Path> files = new TreeMap<>();

    private Archive(Path root, TarArchiveOutputStream tar, String top) {
        this.root = root;
        this.tar = tar;
        this.top = top;
    }

    /** Takes the checkout and the version. */
    public static void main(String[] args) throws IOException {
        Path root = Path.of(args[0]).normalize();
        String top = "bidlake-" + args[1];
        GzipParameters gzip = new GzipParameters();
        gzip.setCompressionLevel(Deflater.BEST_SPEED); // Nearly all of it is jars, which are compressed already.
        gzip.setBufferSize(1 << 16);
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(
                new GzipCompressorOutputStream(
                        Files.newOutputStream(root.resolve("release/target/" + top + ".tar.gz")), gzip),
                1 << 16)) {
            tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
            new Archive(root, tar, top).addAll();
        }
    }

    private void addAll() throws IOException {
        Map<String, String> trees = new TreeMap<>(MOVED);
        AS_THEY_ARE.forEach(name -> trees.put(name, name));
        trees.forEach(this::include);
        for (String page : files.keySet().stream()
                .filter(name -> name.matches("docs/[^/]+\\.md"))
                .toList()) {
            String text = LINK_OUT_OF_DOCS
                    .matcher(Files.readString(files.remove(page)))
                    .replaceAll(link -> Matcher.quoteReplacement(placeOf(link.group(1), trees)));
            add(page, text.getBytes(UTF_8), false);
        }
        for (Map.Entry<String, Path> file : files.entrySet()) {
            add(file.getKey(), Files.readAllBytes(file.getValue()), Files.isExecutable(file.getValue()));
        }
        Library library = new Library(Installation.at(root));
        for (Map.Entry<String, String> list : library.lists().entrySet()) {
            add(list.getKey(), list.getValue().getBytes(UTF_8), false);
        }
        for (Map.Entry<String, Path> jar : library.jars().entrySet()) {
            add(jar.getKey(), Files.readAllBytes(jar.getValue()), false);
        }
    }

    /** Where a page finds a path of the checkout. What the archive would lack is added beside the pages. */
    private String placeOf(String path, Map<String, String> trees) {
        for (Map.Entry<String, String> tree : trees.entrySet()) {
            if (Path.of(path).startsWith(tree.getValue())
                    && !LEFT_OUT.matcher(path).matches()) {
                return "../" + tree.getKey() + path.substring(tree.getValue().length());
            }
        }
        include("docs/source/" + path, path);
        return "source/" + path;
    }

    private void include(String name, String path) {
        Path source = root.resolve(path);
        try (Stream<Path> found = Files.walk(source)) {
            found.filter(Files::isRegularFile).forEach(file -> {
                String entry = Path.of(name).resolve(source.relativize(file)).toString();
                if (!LEFT_OUT.matcher(entry).matches()) {
                    files.put(entry, file);
                }
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @SuppressWarnings("OctalInteger")
    private void add(String name, byte[] content, boolean isProgram) throws IOException {
        TarArchiveEntry entry = new TarArchiveEntry(top + "/" + name);
        entry.setSize(content.length);
        entry.setMode(isProgram ? 0755 : 0644);
        tar.putArchiveEntry(entry);
        tar.write(content);
        tar.closeArchiveEntry();
    }
}
