package io.bidlake.books;

import java.time.Instant;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;

/**
 * A month of the books. It starts where the one before ended, also if the time zone has changed since.
 *
 * @param booksStart events before this are in no month
 */
record Period(YearMonth month, ZoneId zone, Instant start, Instant booksStart) {
    static Period first(YearMonth month, ZoneId zone, boolean leavesEarlierOut) {
        Instant start = month.atDay(1).atStartOfDay(zone).toInstant();
        return new Period(month, zone, start, leavesEarlierOut ? start : Instant.EPOCH);
    }

    Period next(ZoneId nextZone) {
        return new Period(month.plusMonths(1), nextZone, end(), booksStart);
    }

    Instant end() {
        return month.plusMonths(1).atDay(1).atStartOfDay(zone).toInstant();
    }

    String zoneName() {
        return zone.equals(ZoneOffset.UTC) ? "UTC" : zone.getId();
    }
}
