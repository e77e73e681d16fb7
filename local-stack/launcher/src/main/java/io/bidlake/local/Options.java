package io.bidlake.local;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The options that a user gives a service, in a variable. */
final class Options {
    private Options() {}

    static List<String> in(Map<String, String> environment, String variable) {
        return Pattern.compile("\\s+")
                .splitAsStream(environment.getOrDefault(variable, ""))
                .filter(word -> !word.isEmpty())
                .toList();
    }

    /** A service runs in a folder of its own, and the user's paths are relative to theirs. */
    static List<String> withAbsolutePaths(List<String> options) {
        List<String> absolute = new ArrayList<>();
        for (String word : options.stream()
                .flatMap(option -> Arrays.stream(option.split("=", option.startsWith("--") ? 2 : 1)))
                .toList()) {
            String flag = absolute.isEmpty() ? "" : absolute.get(absolute.size() - 1);
            boolean isPath = List.of("--profile", "--tokens").contains(flag)
                    || Arrays.stream(JobFile.values())
                            .anyMatch(file -> file.flag().equals(flag));
            absolute.add(
                    isPath && !word.contains(":/")
                            ? Path.of(word).toAbsolutePath().toString()
                            : word);
        }
        return absolute;
    }
}
