package io.bidlake.openrtb.reading;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.rows.Repair;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an instant from a date that starts with its year, from an HTTP date or a web log's, or from a count since 1970. */
public final class Times {
    // In milliseconds these bounds are 1973 and the year 5138, so the size of a count tells its unit.
    private static final long LEAST_MILLIS = 100_000_000_000L;
    private static final long TOO_MANY_MILLIS = LEAST_MILLIS * 1000;
    private static final long YEAR_2000 = 946_684_800_000L;

    private static final Pattern WRITTEN = Pattern.compile("""
            (?ix) (?<year>\\d{4}) (?<mark>[-/.]?) (?<month>\\d\\d|\\d(?=[-/.])) \\k<mark> (?<day>\\d\\d|\\d(?!\\d))
            (?: [T\\h_-]? (?<hour>\\d\\d|\\d(?=:))
                (?: :?(?<minute>\\d\\d) (?: :?(?<second>\\d\\d) (?: [.,]?(?<fraction>\\d{1,12}) )? )? )?
                (?: \\h?(?<half>[AP])M\\b )? )?
            \\h? (?: (?:UTC|GMT)? (?<offset>[+-]\\d\\d(?::?\\d\\d)?|Z(?=\\[)) (?:\\h[A-Z]{3,5}|\\[.+])?
                   | (?<zone>Z|UTC|GMT|\\w+/[\\w/+-]+|\\[.+]) )?""");

    /** As counts, these would lie in 1976 or in the 27th century. */
    private static final Pattern COMPACT = Pattern.compile("20\\d{6}(?:\\d{4}|\\d{6}(?:\\.\\d+|\\d{3}|\\d{6})?)?");

    private static final Pattern COMPACT_HOUR = Pattern.compile("20\\d\\d[01]\\d[0-3]\\d[0-2]\\d");

    private static final Pattern COMMON_LOG = Pattern.compile("\\[?(\\d\\d/\\p{Alpha}{3}/[^]]++)]?");
    private static final DateTimeFormatter COMMON_LOG_TIME = pattern("dd/MMM/yyyy:HH:mm:ss Z");

    private Times() {}

    /** In English, in any letter case, and with no 30 February. */
    public static DateTimeFormatter pattern(String letters) {
        return new DateTimeFormatterBuilder()
                .parseCaseInsensitive()
                .appendPattern(letters)
                .parseDefaulting(ChronoField.ERA, 1)
                .toFormatter(Locale.US)
                .withResolverStyle(ResolverStyle.STRICT);
    }

    /** Empty if it is no time. */
    public static Optional<Instant> read(String sent) {
        return !Numbers.isRoundedBySheet(sent)
                        && epochMillis(sent, new Repairs(new Node(Shape.empty()), "")) instanceof Long millis
                ? Optional.of(Instant.ofEpochMilli(millis))
                : Optional.empty();
    }

    /** The time with that zone, if it is a date that names none. */
    public static Optional<String> inZone(String sent, ZoneId zone) {
        BigDecimal count = Numbers.decimal(sent);
        String text = count == null ? sent.strip() : count.toPlainString();
        Matcher time = WRITTEN.matcher(text);
        return (count == null || isCompact(text)) && time.matches() && lacksZone(time)
                ? Optional.of(text + "[" + zone.getId() + "]")
                : Optional.empty();
    }

    static Object epochMillis(Object sent, Repairs repairs) {
        if (sent instanceof Long millis && millis >= LEAST_MILLIS * 10 && millis < LEAST_MILLIS * 100) {
            return millis;
        }
        BigDecimal count = Numbers.decimal(sent);
        if (count == null) {
            return sent instanceof String text ? fromText(text.strip(), repairs) : Node.UNREADABLE;
        }
        if (isCompact(count.toPlainString())) {
            return fromText(count.toPlainString(), repairs);
        }
        repairs.noteIf(sent instanceof String, Repair.COERCED);
        return fromCount(count, repairs);
    }

    /** Ten digits are a date and an hour for as long as they cannot be seconds, which is until 2033. */
    private static boolean isCompact(String digits) {
        return COMPACT.matcher(digits).matches()
                || (COMPACT_HOUR.matcher(digits).matches()
                        && Long.parseLong(digits)
                                > Instant.now().plus(Duration.ofDays(1)).getEpochSecond());
    }

    private static Object fromCount(BigDecimal count, Repairs repairs) {
        for (int shift : new int[] {0, 3, -3, -6}) {
            BigDecimal millis = count.movePointRight(shift);
            if (millis.compareTo(BigDecimal.valueOf(LEAST_MILLIS)) >= 0
                    && millis.compareTo(BigDecimal.valueOf(TOO_MANY_MILLIS)) < 0) {
                repairs.noteIf(shift != 0, Repair.OTHER_TIME_UNIT);
                // Digits that start with a year of two would otherwise pass for a day of the last century.
                return millis.longValue() < YEAR_2000 ? Node.UNREADABLE : millis.longValue();
            }
        }
        return Node.UNREADABLE;
    }

    private static Object fromText(String text, Repairs repairs) {
        try {
            Matcher time = WRITTEN.matcher(text);
            ZonedDateTime read = time.matches() ? written(time, repairs) : withNamedMonth(text);
            long millis = read.toInstant().toEpochMilli();
            return millis < LEAST_MILLIS ? Node.UNREADABLE : millis;
        } catch (DateTimeException e) {
            return Node.UNREADABLE;
        }
    }

    private static ZonedDateTime withNamedMonth(String text) {
        Matcher logged = COMMON_LOG.matcher(text);
        return logged.matches()
                ? ZonedDateTime.parse(logged.group(1), COMMON_LOG_TIME)
                : ZonedDateTime.parse(text, DateTimeFormatter.RFC_1123_DATE_TIME);
    }

    private static ZonedDateTime written(Matcher time, Repairs repairs) {
        if (time.group("hour") != null && time.group("minute") == null && time.group("offset") != null) {
            throw new DateTimeException("In 10-15, the minutes look like an offset");
        }
        int hour = number(time, "hour");
        if (time.group("half") != null) {
            hour = ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
                    + (time.group("half").equalsIgnoreCase("P") ? 12 : 0);
        }
        LocalDateTime local = LocalDateTime.of(
                number(time, "year"),
                number(time, "month"),
                number(time, "day"),
                hour,
                number(time, "minute"),
                number(time, "second"),
                Integer.parseInt((requireNonNullElse(time.group("fraction"), "") + "000000000").substring(0, 9)));
        String named = requireNonNullElse(time.group("offset"), requireNonNullElse(time.group("zone"), "Z"));
        ZoneId zone = named.matches("(?i)Z|UTC|GMT") ? ZoneOffset.UTC : ZoneId.of(named.replaceAll("[\\[\\]]", ""));
        repairs.noteIf(lacksZone(time), Repair.ASSUMED_UTC);
        repairs.noteIf(time.group("hour") == null, Repair.ASSUMED_MIDNIGHT);
        // When the clocks change, an hour is shown twice or not at all.
        repairs.noteIf(zone.getRules().getValidOffsets(local).size() != 1, Repair.AMBIGUOUS);
        return local.atZone(zone);
    }

    private static boolean lacksZone(Matcher time) {
        return time.group("offset") == null && time.group("zone") == null;
    }

    private static int number(Matcher time, String part) {
        return Integer.parseInt(requireNonNullElse(time.group(part), "0"));
    }
}
