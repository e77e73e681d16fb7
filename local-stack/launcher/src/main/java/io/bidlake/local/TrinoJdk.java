package io.bidlake.local;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the JDK that Trino needs, which is newer than the one that everything else does. */
public final class TrinoJdk {
    public static final String HOW_TO_GET =
            "SQL needs JDK 25 for Trino: install one, or set BIDLAKE_TRINO_JAVA_HOME, then run ./bidlake up.";

    private static final String VARIABLE = "BIDLAKE_TRINO_JAVA_HOME";
    private static final int NEEDED = 25;
    private static final Pattern VERSION = Pattern.compile("(?m)^JAVA_VERSION=\"(\\d+)");
    private static final List<String> SYSTEM_FOLDERS =
            List.of("/usr/lib/jvm", "/usr/java", "/opt", "/opt/java", "/Library/Java/JavaVirtualMachines");
    private static final List<String> USER_FOLDERS = List.of(
            ".sdkman/candidates/java",
            ".jdks",
            ".asdf/installs/java",
            ".local/share/mise/installs/java",
            "Library/Java/JavaVirtualMachines");

    private TrinoJdk() {}

    /** The JDK that the variable names, else the oldest suitable one in the usual folders. {@code none} means none. */
    public static Optional<Path> find(Map<String, String> environment) {
        String chosen = environment.getOrDefault(VARIABLE, "");
        if (chosen.equals("none")) {
            return Optional.empty();
        }
        if (!chosen.isEmpty()) {
            if (version(Path.of(chosen)) < NEEDED) {
                throw new StackException(VARIABLE + " is " + chosen + ", which is not a JDK " + NEEDED + " or later.");
            }
            return Optional.of(Path.of(chosen).toAbsolutePath());
        }
        return candidates(environment)
                .filter(home -> version(home) >= NEEDED)
                .min(Comparator.comparingInt(TrinoJdk::version));
    }

    private static Stream<Path> candidates(Map<String, String> environment) {
        Stream<Path> named = Stream.concat(
                        Stream.of(System.getProperty("java.home")),
                        environment.keySet().stream()
                                .filter(name -> name.startsWith("JAVA_HOME"))
                                .map(environment::get))
                .map(Path::of);
        Stream<Path> installed = Stream.concat(
                        SYSTEM_FOLDERS.stream().map(Path::of),
                        USER_FOLDERS.stream().map(Path.of(System.getProperty("user.home"))::resolve))
                .flatMap(folder ->
                        Arrays.stream(requireNonNullElse(folder.toFile().listFiles(), new File[0])))
                .flatMap(home -> Stream.of(home.toPath(), home.toPath().resolve("Contents/Home")));
        return Stream.concat(named, installed);
    }

    private static int version(Path home) {
        try {
            Matcher version = VERSION.matcher(Files.readString(home.resolve("release")));
            return Files.isExecutable(home.resolve("bin/java")) && version.find()
                    ? Integer.parseInt(version.group(1))
                    : 0;
        } catch (IOException e) {
            return 0;
        }
    }
}
