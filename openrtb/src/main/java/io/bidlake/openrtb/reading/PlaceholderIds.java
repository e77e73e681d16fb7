package io.bidlake.openrtb.reading;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What logs hold where they have no id. Taken for ids, these would join strangers. */
public final class PlaceholderIds {
    private static final Set<String> WORDS = Set.of(
            "-1",
            "null",
            "(null)",
            "nil",
            "none",
            "nan",
            "n/a",
            "unknown",
            "undefined",
            "anonymous",
            "(not set)",
            "\\n");
    private static final int LONGEST_WORD = 9;

    private static final Pattern MACRO = Pattern.compile(
            "(?i)\\$?\\{+[a-z][\\w.:]*}+|%%[a-z][\\w:]*%%|\\[[a-z_]+]|__[a-z_]+__|(?:\\$|%24)?%7B[a-z]\\w*%7D");

    private PlaceholderIds() {}

    /** Zero is a placeholder, but for ids that may come from a counter. */
    public static boolean has(String id, boolean mayBeZero) {
        String bare = id.strip();
        return (isZeros(bare) && !(mayBeZero && bare.equals("0")))
                || (bare.length() <= LONGEST_WORD && WORDS.contains(bare.toLowerCase(Locale.ROOT)))
                || ("${%[_".indexOf(bare.charAt(0)) >= 0 && MACRO.matcher(bare).matches());
    }

    private static boolean isZeros(String id) {
        for (int index = 0; index < id.length(); index++) {
            if (id.charAt(index) != '0' && id.charAt(index) != '-') {
                return false;
            }
        }
        return true;
    }
}
