package io.bidlake.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.settings.KafkaErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads a process's log for the user. */
final class Logs {
    private static final Pattern CAUSE = Pattern.compile("Caused by: (?:[\\w$]+\\.[\\w.$]+: )+(.*)");
    private static final int TAIL_BYTES = 1 << 16;

    private Logs() {}

    /** The end of a sentence that names the log, followed by the last root cause in it, if there is one. */
    static String pointTo(Path log) {
        try (InputStream text = Files.newInputStream(log)) {
            text.skipNBytes(Math.max(0, Files.size(log) - TAIL_BYTES));
            Optional<String> cause = CAUSE.matcher(new String(text.readAllBytes(), UTF_8))
                    .results()
                    .reduce((first, second) -> second)
                    .map(found -> KafkaErrors.explain(found.group()).orElse(found.group(1)));
            return "see " + log
                    + cause.map(words -> ", whose last error is: " + words).orElse(".");
        } catch (IOException e) {
            return "see " + log + ".";
        }
    }
}
