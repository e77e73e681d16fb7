package io.bidlake.openrtb.reading;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;

/** Reads an instant from ISO 8601, or from a count since 1970 whose size tells its unit. */
final class Times {
    // In milliseconds these bounds are 1973 and the year 5138, so no real time is in doubt.
    private static final long LEAST_MILLIS = 100_000_000_000L;
    private static final long TOO_MANY_MILLIS = LEAST_MILLIS * 1000;
    private static final DateTimeFormatter ISO = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
            .optionalStart()
            .appendLiteral(' ')
            .optionalEnd()
            .optionalStart()
            .parseLenient()
            .appendOffset("+HH", "Z")
            .optionalEnd()
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);
    private static final int DATE_LENGTH = "2000-01-01".length();

    private Times() {}

    static Object epochMillis(Object sent, Repairs repairs) {
        if (sent instanceof Long millis && millis >= LEAST_MILLIS && millis < TOO_MANY_MILLIS) {
            return millis;
        }
        BigDecimal count = Numbers.decimal(sent);
        if (count != null) {
            repairs.noteIf(sent instanceof String, Repair.COERCED);
            return fromCount(count, repairs);
        }
        return sent instanceof String text ? fromText(text.strip(), repairs) : Node.UNREADABLE;
    }

    private static Object fromCount(BigDecimal count, Repairs repairs) {
        for (int shift : new int[] {0, 3, -3, -6}) {
            BigDecimal millis = count.movePointRight(shift);
            if (millis.compareTo(BigDecimal.valueOf(LEAST_MILLIS)) >= 0
                    && millis.compareTo(BigDecimal.valueOf(TOO_MANY_MILLIS)) < 0) {
                repairs.noteIf(shift != 0, Repair.OTHER_TIME_UNIT);
                return millis.longValue();
            }
        }
        return Node.UNREADABLE;
    }

    private static Object fromText(String text, Repairs repairs) {
        String iso = text.length() > DATE_LENGTH && text.charAt(DATE_LENGTH) == ' '
                ? text.substring(0, DATE_LENGTH) + 'T' + text.substring(DATE_LENGTH + 1)
                : text;
        try {
            TemporalAccessor parsed =
                    ISO.parse(iso.replaceFirst("(?:UTC|GMT)$", "Z").replace(',', '.'));
            boolean hasOffset = parsed.isSupported(ChronoField.OFFSET_SECONDS);
            long millis = LocalDateTime.from(parsed)
                    .toInstant(hasOffset ? ZoneOffset.from(parsed) : ZoneOffset.UTC)
                    .toEpochMilli();
            if (millis < LEAST_MILLIS) {
                return Node.UNREADABLE;
            }
            repairs.noteIf(!hasOffset, Repair.ASSUMED_UTC);
            return millis;
        } catch (DateTimeException | ArithmeticException e) {
            return Node.UNREADABLE;
        }
    }
}
