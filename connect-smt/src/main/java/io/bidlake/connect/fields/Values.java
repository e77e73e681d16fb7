package io.bidlake.connect.fields;

import java.math.BigDecimal;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Compares a record's values with those in options. Flags come as true, 1 and "1", so all those are the number 1. */
public final class Values {
    private static final Pattern NUMBER = Pattern.compile("[+-]?\\d{1,40}(?:\\.\\d{1,40})?");

    private Values() {}

    /** The value as a finite number, if it is one or spells one. A time is its milliseconds since 1970. */
    public static @Nullable BigDecimal number(Object value) {
        if (value instanceof BigDecimal decimal) {
            return decimal;
        } else if (value instanceof Double || value instanceof Float) {
            return Double.isFinite(((Number) value).doubleValue()) ? new BigDecimal(value.toString()) : null;
        } else if (value instanceof Number whole) {
            return BigDecimal.valueOf(whole.longValue());
        } else if (value instanceof java.util.Date time) {
            return BigDecimal.valueOf(time.getTime());
        }
        String text = value instanceof String || value instanceof Boolean
                ? value.toString().strip()
                : "";
        if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
            return Boolean.parseBoolean(text) ? BigDecimal.ONE : BigDecimal.ZERO;
        }
        return NUMBER.matcher(text).matches() ? new BigDecimal(text) : null;
    }

    /** Anything but false, zero and empty text, so that a privacy flag which cannot be read counts as set. */
    static boolean isTrue(Object value) {
        if (value instanceof Boolean flag) {
            return flag;
        }
        BigDecimal number = number(value);
        return number == null ? !value.equals("") : number.signum() != 0;
    }

    static boolean same(Object value, Object literal) {
        return compare(value, literal).orElse(1) == 0;
    }

    /** Empty if the two cannot be compared. The literal is a BigDecimal or a String. */
    static OptionalInt compare(Object value, Object literal) {
        if (literal instanceof BigDecimal wanted) {
            BigDecimal number = number(value);
            return number == null ? OptionalInt.empty() : OptionalInt.of(number.compareTo(wanted));
        }
        return OptionalInt.of(value.toString().compareTo((String) literal));
    }
}
