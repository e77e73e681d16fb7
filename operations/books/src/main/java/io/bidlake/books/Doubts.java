package io.bidlake.books;

import io.bidlake.books.Survey.Batch;
import io.bidlake.services.Notes;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/**
 * What a closing has to name, by month and day in UTC. The next names only what goes beyond that, however it got there.
 * Its JSON is stored.
 *
 * @param deletedUntil how far retention had come then, in Unix milliseconds
 */
record Doubts(Map<String, Day> days, long deletedUntil) {
    /** It is written ahead of the closing, and counts once that month is closed. */
    static Notes.Key<Doubts> namedAt(Period closing) {
        return new Notes.Key<>("bidlake.named-at-closing." + closing.month(), Doubts.class);
    }

    /** Numbers of events, and dollars. */
    record Day(long unpriced, long stale, long ownerless, BigDecimal ownerlessSpend) {
        static final Day NONE = new Day(0, 0, 0, BigDecimal.ZERO);

        Day plus(Day more) {
            return new Day(
                    unpriced + more.unpriced,
                    stale + more.stale,
                    ownerless + more.ownerless,
                    ownerlessSpend.add(more.ownerlessSpend));
        }

        /** New events may hide behind as many that were mended, so it is at least what is known to be recent. */
        Day beyond(Day named, Day recent) {
            BigDecimal spend = ownerlessSpend.subtract(named.ownerlessSpend);

            long more = Math.max(ownerless - named.ownerless, recent.ownerless);
            return new Day(
                    Math.max(unpriced - named.unpriced, recent.unpriced),
                    Math.max(stale - named.stale, recent.stale),
                    more,
                    more == 0 ? BigDecimal.ZERO : spend.max(recent.ownerlessSpend));
        }

        boolean hasAny() {
            return unpriced + stale + ownerless > 0;
        }
    }

    static Doubts in(List<Batch> batches, BiPredicate<@Nullable String, LocalDate> isStale, Instant deleted) {
        Map<String, Day> days = new TreeMap<>();
        batches.forEach(batch -> days.merge(
                keyOf(batch),
                new Day(
                        batch.unpriced(),
                        isStale.test(batch.currency(), batch.day()) ? batch.events() : 0,
                        batch.ownerless(),
                        batch.ownerlessSpend()),
                Day::plus));
        days.values().removeIf(day -> !day.hasAny());
        return new Doubts(days, deleted.toEpochMilli());
    }

    private static String keyOf(Batch batch) {
        return batch.day() + " " + batch.month();
    }

    private static Instant startOf(String key) {
        return LocalDate.parse(key.substring(0, key.indexOf(' ')))
                .atStartOfDay(ZoneOffset.UTC)
                .toInstant();
    }

    /** What no closing has named yet. */
    Doubts unnamed(Catalog catalog, Ledger ledger, Survey survey) {
        return ledger.last()
                .flatMap(last -> new Notes(catalog).get(namedAt(last)))
                .map(named -> beyond(named, recentIn(survey)))
                .orElse(this);
    }

    private static Map<String, Day> recentIn(Survey survey) {
        return survey.all().stream()
                .collect(Collectors.toMap(
                        Doubts::keyOf,
                        batch -> new Day(
                                batch.recent().unpriced(),
                                survey.isStale(batch.currency(), batch.day())
                                        ? batch.recent().events()
                                        : 0,
                                batch.recent().ownerless(),
                                batch.recent().ownerlessSpend()),
                        Day::plus));
    }

    private Doubts beyond(Doubts earlier, Map<String, Day> recent) {
        Doubts named = earlier.withoutDeleted(deletedUntil);
        Map<String, Day> more = new TreeMap<>(days);
        more.replaceAll(
                (key, day) -> day.beyond(named.days.getOrDefault(key, Day.NONE), recent.getOrDefault(key, Day.NONE)));
        more.values().removeIf(day -> !day.hasAny());
        return new Doubts(more, deletedUntil);
    }

    /** What retention has deleted since no longer accounts for anything that is stored. */
    private Doubts withoutDeleted(long until) {
        Map<String, Day> left = new TreeMap<>(days);
        left.keySet().removeIf(key -> until > deletedUntil && startOf(key).toEpochMilli() <= until);
        return new Doubts(left, until);
    }

    Day of(Batch batch) {
        return days.getOrDefault(keyOf(batch), Day.NONE);
    }

    Day total() {
        return days.values().stream().reduce(Day.NONE, Day::plus);
    }

    Optional<Instant> firstDay() {
        return days.keySet().stream().map(Doubts::startOf).min(Comparator.naturalOrder());
    }
}
