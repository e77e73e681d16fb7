package io.bidlake.books.discrepancies;

import io.bidlake.services.Failure;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import io.bidlake.settings.ExchangeRates;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What is compared.
 *
 * @param from the first day, or null for the partner's first
 * @param to the last day, or null for the partner's last
 * @param deleted the days whose impressions retention has deleted
 */
public record Scope(
        Partner partner, @Nullable LocalDate from, @Nullable LocalDate to, ExchangeRates rates, Spans deleted) {
    private static final int MOST_DAYS = 400;

    /** All days from the first to the last. */
    NavigableSet<LocalDate> days(NavigableSet<LocalDate> theirs) {
        LocalDate first = from != null ? from : theirs.first();
        LocalDate last = to != null ? to : theirs.last();
        if (last.isBefore(first) || theirs.subSet(first, true, last, true).isEmpty()) {
            throw new Failure(
                    "The file has no day of those; it runs from " + theirs.first() + " to " + theirs.last() + ".");
        } else if (ChronoUnit.DAYS.between(first, last) >= MOST_DAYS) {
            throw new Failure(
                    first + " to " + last + " is more than " + MOST_DAYS + " days; choose with --from and --to.");
        }
        return first.datesUntil(last.plusDays(1)).collect(Collectors.toCollection(TreeSet::new));
    }

    /** Those of them that both sides have. */
    NavigableSet<LocalDate> complete(NavigableSet<LocalDate> theirs, ZoneId zone) {
        NavigableSet<LocalDate> days = days(theirs);
        days.removeIf(day -> !theirs.contains(day)
                || !deleted.within(
                                day.atStartOfDay(zone).toInstant(),
                                day.plusDays(1).atStartOfDay(zone).toInstant())
                        .isEmpty());
        if (days.isEmpty()) {
            throw new Failure("Retention has deleted the impressions of those days.");
        }
        return days;
    }

    /** Our impressions and rejects of those days and the near ones, with their money in that currency. */
    Query ours(NavigableSet<LocalDate> days, int margin, @Nullable String currency) {
        LocalDate first = days.first().minusDays(margin);
        LocalDate end = days.last().plusDays(margin + 1L);
        return Query.file("discrepancies/ours")
                .with("party", Query.name(partner.column().name()))
                .with("id", partner.id())
                .with("start", startOf(first))
                .with("end", startOf(end))
                .with("currency", currency)
                .with(
                        "rates",
                        first.datesUntil(end)
                                .map(day -> currency == null
                                        ? null
                                        : rates.at(currency, startOf(day).toEpochMilli()))
                                .map(rate -> rate == null ? "" : rate.toPlainString())
                                .collect(Collectors.joining(",")));
    }

    private static Instant startOf(LocalDate day) {
        return day.atStartOfDay(ZoneOffset.UTC).toInstant();
    }
}
