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

/** Where the build has put the jars. */
public record Installation(Path root) {
    /** A module's own jar, if it has one, and those that it needs. */
    public List<Path> jars(String module) throws IOException {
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
        return root.resolve("enrich-job/target/bidlake-job.jar");
    }

    /** Puts jars into a folder. Our own are copied, so that a rebuild cannot change them under a running service. */
    List<Path> place(List<Path> jars, Path folder) throws IOException {
        Files.createDirectories(folder);
        List<Path> placed = new ArrayList<>();
        for (Path jar : jars) {
            // Numbered, because jars of different groups can share a name and because their order matters.
            Path place = folder.resolve(String.format(Locale.ROOT, "%03d-%s", placed.size(), jar.getFileName()));
            placed.add(
                    jar.getFileName().toString().startsWith("bidlake-")
                            ? Files.copy(jar, place)
                            : Files.createSymbolicLink(place, jar));
        }
        return placed;
    }
}
