package io.bidlake.services.sql;

import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes values safe to open in a spreadsheet. */
public final class Spreadsheets {
    private static final Pattern FORMULA_START = Pattern.compile("[\\t\\r\\n]|\\s*+[=+\\-@＝＋－＠]");

    private Spreadsheets() {}

    /** A CSV cell. Text that starts like a formula gets an apostrophe in front, or it would be run. */
    public static @Nullable Object cell(@Nullable Object value) {
        if (value instanceof String text && FORMULA_START.matcher(text).lookingAt()) {
            return "'" + text;
        }
        return value instanceof BigDecimal decimal ? decimal.toPlainString() : value;
    }
}
