package io.bidlake.books;

import io.bidlake.books.charges.Entry;
import io.bidlake.books.charges.Line;
import io.bidlake.lake.LockedLake;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** The entries that a closing would book, ready to be committed, and the statements that they make. */
final class Booking implements AutoCloseable {
    private final String id = UUID.randomUUID().toString();
    private final TableWriter entries;
    private final List<Statement> statements;
    private final Map<String, LocalDate> staleRates = new TreeMap<>();
    private @Nullable String failure;

    Booking(LockedLake lake, Valuation valuation, Survey survey, boolean isDraft) {
        entries = new TableWriter(lake, BookTable.LEDGER);
        List<Line> lines = new ArrayList<>();
        try {
            valuation.forEachAccount(null, account -> {
                Map<String, Object> owner = Map.of(
                        "closing_id",
                        id,
                        "party_type",
                        account.party().type(),
                        "party_id",
                        account.party().id());
                List<Entry> toBook = valuation.toBook(account);
                lines.addAll(Line.of(account.party(), toBook));
                for (Entry entry : toBook) {
                    if (!isDraft) {
                        entries.add(owner, entry);
                    }
                    if (entry.isBillable()
                            && survey.isStale(
                                    entry.key().currency(), entry.key().day())) {
                        staleRates.merge(
                                entry.key().currency(),
                                entry.key().day(),
                                BinaryOperator.minBy(Comparator.naturalOrder()));
                    }
                }
            });
        } catch (Failure e) {
            failure = Problems.describe(e);
            lines.clear();
        }
        statements = Statement.of(valuation.last(), lines, true);
    }

    /** Why there are no statements, as when a party's currency has no rate. */
    Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    List<Statement> statements() {
        return statements;
    }

    /** For each currency that a party is billed in, the first day that has only a stale rate. */
    Map<String, LocalDate> staleRates() {
        return staleRates;
    }

    /** Gives the id under which the closing must be recorded for the entries to count. */
    String commit() {
        entries.append();
        return id;
    }

    @Override
    public void close() {
        entries.close();
    }
}
