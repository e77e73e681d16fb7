package io.bidlake.api;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;

/** Reads the times that clients send. */
public final class Instants {
    private static final Instant YEAR_3000 = Instant.parse("3000-01-01T00:00:00Z");

    private Instants() {}

    /** A date is its start in UTC. A space before an offset was a plus sign until its URL was decoded. */
    public static Instant parse(String parameter, String text) {
        try {
            Instant time = text.length() == "2030-01-15".length()
                    ? LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant()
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
}
