package io.bidlake.openrtb.reading;

import io.bidlake.schemas.Limit;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads numbers exactly, and keeps those with wild exponents away from BigDecimal arithmetic, which they would stall. */
public final class Numbers {
    private static final Pattern DECIMAL = Pattern.compile("[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?");
    private static final Pattern NOT_FINITE = Pattern.compile("(?i)[+-]?(?:nan|inf|infinity)");
    private static final int MAX_EXPONENT = 200;

    private Numbers() {}

    /** A BigDecimal; a Double if it is not finite or nearly so; null if the text is no number. */
    static @Nullable Number parse(String text, String path) {
        if (!DECIMAL.matcher(text).matches()) {
            return NOT_FINITE.matcher(text).matches() ? Double.NaN : null;
        }
        Limits.check(Limit.NUMBER_LENGTH, text.length(), path);
        if (text.indexOf('e') < 0 && text.indexOf('E') < 0) {
            return new BigDecimal(text);
        }
        double approximate = Double.parseDouble(text);
        if (Math.abs(approximate) > Math.pow(10, MAX_EXPONENT)) {
            return Double.NaN;
        }
        return Math.abs(approximate) < Math.pow(10, -MAX_EXPONENT) ? BigDecimal.ZERO : new BigDecimal(text);
    }

    /** The sent scalar as a finite number, if it is one or spells one. */
    public static @Nullable BigDecimal decimal(Object sent) {
        if (sent instanceof BigDecimal decimal) {
            return decimal;
        } else if (sent instanceof Long whole) {
            return BigDecimal.valueOf(whole);
        } else if (sent instanceof Double number && Double.isFinite(number)) {
            return BigDecimal.valueOf(number);
        } else if (sent instanceof String text && text.length() <= Limit.NUMBER_LENGTH.max()) {
            return parse(text.strip(), "") instanceof BigDecimal decimal ? decimal : null;
        }
        return null;
    }
}
