package io.bidlake.books;

import io.bidlake.books.charges.Entry;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.maintain.SparedFacts;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.apache.iceberg.Table;

/** Once a month is closed, retention may take only those facts that are in the books as they stand. */
public final class BookedFacts implements SparedFacts {
    private final LockedLake lake;
    private final Ledger ledger;

    public BookedFacts(LockedLake lake) {
        this.lake = lake;
        this.ledger = new Ledger(lake.catalog(), lake.sql());
    }

    @Override
    public boolean hasStatements() {
        return ledger.last().isPresent();
    }

    @Override
    public void hold(Instant cutoff, boolean isEnforced, BiConsumer<Instant, String> from) {
        ledger.last().ifPresent(last -> {
            Instant open = last.end().truncatedTo(ChronoUnit.DAYS);
            from.accept(open, last.month().plusMonths(1) + " is not closed.");
            if (isEnforced) {
                Valuation valuation = new Valuation(lake.deployment(), lake.sql(), ledger, ledger.closed())
                        .until(Collections.min(List.of(cutoff, open)));
                Survey survey = new Survey(lake.sql(), valuation);
                survey.doubts(lake.catalog())
                        .unnamed(lake.catalog(), ledger, survey)
                        .firstDay()
                        .ifPresent(day -> from.accept(day, "That day has money that the next close must name."));
                firstAdjustedDay(valuation)
                        .ifPresent(
                                day -> from.accept(day, "That day awaits an adjustment, which the next close makes."));
            }
        });
    }

    private static Optional<Instant> firstAdjustedDay(Valuation valuation) {
        Set<LocalDate> days = new TreeSet<>();
        valuation.forEachAccount(
                null,
                account -> account.unbookedEvents().stream()
                        .filter(Entry::isBillable)
                        .forEach(entry -> days.add(entry.key().day())));
        return days.stream()
                .findFirst()
                .map(day -> day.atStartOfDay(ZoneOffset.UTC).toInstant());
    }

    @Override
    public List<String> renewOpenMonths(boolean onlyIfDue) {
        OpenMonths.renew(lake, ledger, onlyIfDue);
        return List.of();
    }

    @Override
    public Map<String, String> marks(Table table, Instant cutoff) {
        String date = LocalDate.ofInstant(cutoff, ZoneOffset.UTC).toString();
        return ledger.closed().stream()
                .map(period -> Ledger.EXPIRED_BEFORE + period.month())
                .filter(key -> table.properties().getOrDefault(key, "").compareTo(date) < 0)
                .collect(Collectors.toMap(key -> key, key -> date));
    }
}
