package io.bidlake.openrtb.reading;

import io.bidlake.schemas.Limit;
import io.bidlake.schemas.RejectReason;
import io.bidlake.settings.csv.CsvNumbers;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads numbers exactly, and keeps those with wild exponents away from BigDecimal arithmetic, which they would stall. */
public final class Numbers {
    private static final Pattern DECIMAL = Pattern.compile("[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?");
    private static final Pattern NOT_FINITE = Pattern.compile("(?i)[+-]?(?:nan|inf|infinity)");
    private static final Pattern ROUNDED_BY_A_SHEET = Pattern.compile("\\d[.,]\\d{1,9}E\\+(?:09|[1-9]\\d)");
    private static final Pattern SEPARATED = Pattern.compile("[-+−－]?[\\p{Nd}.,，．'’\\h]++");
    /** Digits with a unit, a sign or brackets around them. An encrypted price is none. */
    private static final Pattern NEARLY_A_NUMBER =
            Pattern.compile("(?U)(?!\\p{L}++\\d++\\p{L})\\D{0,8}+\\d[\\d.,，．'’/\\h-]{0,40}+\\D{0,8}+");

    private static final int MAX_EXPONENT = 200;

    private Numbers() {}

    /** A BigDecimal; a Double if it is not finite or nearly so; null if the text is no number. */
    static @Nullable Number parse(String text, String path) {
        if (!DECIMAL.matcher(text).matches()) {
            return NOT_FINITE.matcher(text).matches()
                    ? (Number) Double.NaN
                    : SEPARATED.matcher(text).matches() ? CsvNumbers.unambiguous(text) : null;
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

    /** Money that can only be guessed at is refused, so that it can be corrected and is not billed as nothing. */
    static @Nullable Number money(String text, String path) {
        Number number = parse(text, path);
        if (number == null && NEARLY_A_NUMBER.matcher(text).matches()) {
            throw new Rejection(
                    RejectReason.INVALID_VALUE,
                    path + " is " + text
                            + (CsvNumbers.isAmbiguous(text.replace(CsvNumbers.IN_DOUBT, ""))
                                    ? ", which could be a fraction or a thousand; for CSV, say which with --decimal-mark"
                                    : ", which cannot be read; write numbers as 1250.25, without a unit"));
        }
        return number;
    }

    /** As in 1.23457E+15. */
    public static boolean isRoundedBySheet(String text) {
        return text.startsWith("E+", text.length() - 4)
                && ROUNDED_BY_A_SHEET.matcher(text).matches();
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
