package io.bidlake.watch.delivery;

import java.util.regex.Pattern;

/** Keeps users' text from being anything else. */
public final class PlainText {
    /** Line breaks, other controls, and the marks that turn the direction of what follows. */
    private static final Pattern NOT_TEXT = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\u202A-\\u202E\\u2066-\\u2069]+");

    private PlainText() {}

    public static String line(String text) {
        return NOT_TEXT.matcher(text).replaceAll(" ").strip();
    }

    public static String clipped(String text, int characters) {
        return text.codePointCount(0, text.length()) <= characters
                ? text
                : text.substring(0, text.offsetByCodePoints(0, characters - 1)) + "…";
    }
}
