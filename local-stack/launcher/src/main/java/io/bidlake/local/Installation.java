package io.bidlake.local;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Where the jars are: in a checkout that has been built, or in an unpacked release.
 *
 * @param sinkJars in a release, the folder into which the {@code bidlake} script has unpacked the Iceberg sink's zip
 */
public record Installation(Path root, Path sinkJars) {
    /** Starts the name of a jar that a release has only in that zip. */
    public static final String FROM_SINK = "sink/";

    public static Installation at(Path root) {
        return new Installation(
                root,
                Path.of(System.getProperty(
                        "bidlake.sink", root.resolve("lib/sink").toString())));
    }

    /** The file in a release's {@code lib/} that names a module's jars. */
    public static String listOf(String module) {
        return Path.of(module).getFileName() + ".list";
    }

    private boolean isRelease() {
        return Files.exists(root.resolve("lib").resolve(listOf("cli")));
    }

    /** A module's own jar, if it has one, and those that it needs. */
    public List<Path> jars(String module) throws IOException {
        return isRelease() ? releasedJars(module) : builtJars(module);
    }

    private List<Path> releasedJars(String module) throws IOException {
        Path lib = root.resolve("lib");
        return Files.readAllLines(lib.resolve(listOf(module))).stream()
                .map(name -> name.startsWith(FROM_SINK)
                        ? sinkJars.resolve(name.substring(FROM_SINK.length()))
                        : lib.resolve(name))
                .toList();
    }

    private List<Path> builtJars(String module) throws IOException {
        Path target = root.resolve(module).resolve("target");
        Path list = target.resolve("classpath.txt");
        if (!Files.exists(list)) {
            throw new StackException(list + " is missing; build with: mvn package -DskipTests");
        }
        try (Stream<Path> built = Files.list(target)) {
            return Stream.concat(
                            built.filter(file -> file.toString().endsWith(".jar")),
                            Pattern.compile(File.pathSeparator)
                                    .splitAsStream(Files.readString(list).strip())
                                    .map(Path::of))
                    .toList();
        }
    }

    Path jobJar() {
        return root.resolve(isRelease() ? "bidlake-job.jar" : "enrich-job/target/bidlake-job.jar");
    }

    /**
     * Puts jars into a folder. Our own are copied, so that a rebuild cannot change them under a running service. So is
     * the sink's, which must come after ours, since a worker sorts links by their targets.
     */
    List<Path> place(List<Path> jars, Path folder) throws IOException {
        Files.createDirectories(folder);
        List<Path> placed = new ArrayList<>();
        for (Path jar : jars) {
            // Numbered, because jars of different groups can share a name and because their order matters.
            Path place = folder.resolve(String.format(Locale.ROOT, "%03d-%s", placed.size(), jar.getFileName()));
            placed.add(
                    jar.getFileName().toString().matches("(bidlake|iceberg-kafka-connect)-.*")
                            ? Files.copy(jar, place)
                            : Files.createSymbolicLink(place, jar));
        }
        return placed;
    }
}
