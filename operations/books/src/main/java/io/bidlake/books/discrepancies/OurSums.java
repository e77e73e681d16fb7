package io.bidlake.books.discrepancies;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.TimeRange;
import io.bidlake.services.Numerals;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.EnumMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Our impressions of one partner by quarter of an hour, from which the days and hours of any zone can be summed. */
final class OurSums {
    private final NavigableMap<Instant, Amounts> billable = new TreeMap<>();
    private final Map<Cause, NavigableMap<Instant, Amounts>> unbilled = new EnumMap<>(Cause.class);
    private long unpriced;

    static OurSums of(Sql sql, Query ours) {
        OurSums sums = new OurSums();
        sql.forEachRow(Query.file("discrepancies/quarter-hours").with("ours", ours), row -> {
            sums.add(
                    Instant.ofEpochSecond((Long) requireNonNull(row.get(0))),
                    row.get(1) instanceof String reason ? Cause.valueOf(reason) : null,
                    Amounts.in(row, 2));
            sums.unpriced += (Long) requireNonNull(row.get(4));
        });
        return sums;
    }

    void add(Instant time, @Nullable Cause reason, Amounts amounts) {
        (reason == null ? billable : unbilled.computeIfAbsent(reason, unused -> new TreeMap<>()))
                .merge(time, amounts, Amounts::plus);
    }

    Amounts billable(TimeRange times) {
        return sum(billable, times);
    }

    Map<Cause, Amounts> unbilled(TimeRange times) {
        Map<Cause, Amounts> sums = new EnumMap<>(Cause.class);
        unbilled.forEach((reason, its) -> sums.put(reason, sum(its, times)));
        return sums;
    }

    private static Amounts sum(NavigableMap<Instant, Amounts> all, TimeRange times) {
        return Amounts.sum(all.subMap(times.start(), times.end()).values().stream());
    }

    /** Our billable impressions on each day that is not compared. */
    NavigableMap<LocalDate, Long> beyond(Set<LocalDate> compared, Set<LocalDate> days, ZoneId zone) {
        NavigableMap<LocalDate, Long> counts = new TreeMap<>();
        days.stream()
                .filter(day -> !compared.contains(day))
                .forEach(day -> counts.put(
                        day, billable(TimeRange.ofDays(day, day, zone)).impressions()));
        return counts;
    }

    Stream<Comparison.Hint> doubts(Partner partner, @Nullable String currency) {
        if (billable.isEmpty() && unbilled.isEmpty()) {
            return Stream.of(new Comparison.Hint("No impression of these days names the " + partner + ".", false));
        }
        return unpriced == 0
                ? Stream.of()
                : Stream.of(new Comparison.Hint(
                        "Our side lacks a price, or a rate to " + currency + ", for " + Numerals.events(unpriced)
                                + " in or near these days.",
                        true));
    }
}
