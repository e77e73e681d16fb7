package io.bidlake.books;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.maintain.SparedFacts;
import io.bidlake.services.sql.Query;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
                Valuation valuation = new Valuation(
                        lake.deployment().profile(),
                        lake.sql(),
                        ledger.closed(),
                        Collections.min(List.of(cutoff, open)));
                valuation
                        .doubts(lake.catalog())
                        .unnamed(lake.catalog(), ledger, valuation)
                        .firstDay()
                        .ifPresent(day -> from.accept(day, "That day has money that the next close must name."));
                firstAdjustedDay(valuation)
                        .ifPresent(
                                day -> from.accept(day, "That day awaits an adjustment, which the next close makes."));
            }
        });
    }

    private Optional<Instant> firstAdjustedDay(Valuation valuation) {
        Query unbooked = valuation.unbooked(ledger.entries());
        return Optional.ofNullable(lake.sql()
                        .query(Query.of("SELECT to_iso8601(min(day)) FROM (:unbooked) WHERE unbillable_reason IS NULL")
                                .with("unbooked", unbooked))
                        .get(0)
                        .get(0))
                .map(day -> LocalDate.parse(day.toString())
                        .atStartOfDay(ZoneOffset.UTC)
                        .toInstant());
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
