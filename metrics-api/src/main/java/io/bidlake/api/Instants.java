package io.bidlake.api;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;

/** Reads the times that clients send, and writes those that they get. */
public final class Instants {
    private static final Instant YEAR_3000 = Instant.parse("3000-01-01T00:00:00Z");

    private static final int QUARTER_HOUR_SECONDS = 900;

    private Instants() {}

    /** A date is its start in the zone. A space before an offset was a plus sign until its URL was decoded. */
    public static Instant parse(String parameter, String text, ZoneId zone) {
        try {
            Instant time = text.length() == "2030-01-15".length()
                    ? LocalDate.parse(text).atStartOfDay(zone).toInstant()
                    : OffsetDateTime.parse(text.replace(' ', '+')).toInstant();
            if (time.isBefore(Instant.EPOCH) || time.isAfter(YEAR_3000)) {
                throw Refusal.ofParameter(parameter, "must be between the years 1970 and 3000");
            }
            return time;
        } catch (DateTimeException e) {
            throw Refusal.ofParameter(
                    parameter, "must be a date, or a time with its offset, such as 2030-01-15T12:00:00Z");
        }
    }

    /** Names such as EST are refused, since they mean different things to different people. */
    public static ZoneId zone(String parameter, String text) {
        String name = text.replace(' ', '+');
        try {
            if (name.equalsIgnoreCase("UTC") || name.equals("Z")) {
                return ZoneOffset.UTC;
            } else if (name.contains("/") && !name.startsWith("SystemV/")) {
                return ZoneId.of(name).normalized();
            } else if (ZoneOffset.of(name).getTotalSeconds() % QUARTER_HOUR_SECONDS == 0) {
                return ZoneOffset.of(name);
            }
        } catch (DateTimeException e) {
            // Refused below.
        }
        throw Refusal.ofParameter(parameter, "must be UTC, a zone such as Europe/Berlin, or an offset such as +05:30");
    }

    public static String text(Instant time, ZoneId zone) {
        return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atZone(zone));
    }
}
