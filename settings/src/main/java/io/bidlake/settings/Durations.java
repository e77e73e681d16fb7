package io.bidlake.settings;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the durations that flags take, such as {@code 500ms}, {@code 5s}, {@code 15m}, {@code 1h} and {@code 30d}. */
public final class Durations {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,6}) ?(ms|s|m|min|h|d)");

    private Durations() {}

    public static Duration parse(String text) {
        Matcher parts = DURATION.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException("a duration is a whole number and one of ms, s, m, h or d, such as 15m");
        }
        ChronoUnit unit = switch (parts.group(2)) {
            case "ms" -> ChronoUnit.MILLIS;
            case "s" -> ChronoUnit.SECONDS;
            case "h" -> ChronoUnit.HOURS;
            case "d" -> ChronoUnit.DAYS;
            default -> ChronoUnit.MINUTES;
        };
        return Duration.of(Long.parseLong(parts.group(1)), unit);
    }
}
