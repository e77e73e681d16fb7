package io.bidlake.local;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A Java command line. */
record Launch(Path javaHome, List<String> jvmOptions, List<Path> classPath, String mainClass, List<String> arguments) {
    /** Options and class path go in a file, which keeps the marker within what the system reports of a command. */
    List<String> command(Path folder, String marker) throws IOException {
        List<String> options = new ArrayList<>(jvmOptions);
        options.addAll(
                List.of("-cp", classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator))));
        Path file = Files.write(
                folder.resolve("java.options"),
                options.stream().map(Launch::quoted).toList());
        List<String> command =
                new ArrayList<>(List.of(javaHome.resolve("bin/java").toString(), marker, "@" + file, mainClass));
        command.addAll(arguments);
        return command;
    }

    private static String quoted(String option) {
        return '"' + option.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
}
