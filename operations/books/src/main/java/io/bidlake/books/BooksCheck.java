package io.bidlake.books;

import io.bidlake.books.charges.Account;
import io.bidlake.books.charges.Entry;
import io.bidlake.books.charges.Line;
import io.bidlake.lake.verify.Balances;
import io.bidlake.lake.verify.Balances.Balance;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Holds the closed months' lines against the ledger, the ledger against today's facts and terms, and the invoices against the lines. */
public final class BooksCheck {
    private static final int MOST_NAMED = 10;

    private enum Part {
        CHARGED,
        ADJUSTED,
        PENDING,
        FACTS,
        EXPIRED
    }

    private record Place(
            String period, Party party, @Nullable String campaign) {}

    /** The hashes of the stored lines, less those of the lines that the ledger makes. */
    private final Map<Place, Integer> differences = new HashMap<>();

    private final Set<String> published = new HashSet<>();
    private final Map<String, Map<Part, BigDecimal>> dollars = new TreeMap<>();

    private BooksCheck() {}

    public static Balances of(Deployment deployment, Sql sql) {
        Ledger ledger = new Ledger(deployment.catalog(), sql);
        if (ledger.closed().isEmpty()) {
            return Balances.NONE;
        }
        BooksCheck check = new BooksCheck();
        try {
            sql.forEachNamedRow(Query.of("SELECT * FROM db.statement_lines"), check::addStored);
            new Valuation(deployment, sql, ledger, ledger.closed()).forEachAccount(null, check::add);
        } catch (Failure e) {
            return new Balances(
                    List.of(),
                    List.of("STATEMENTS: the closed months cannot be held against the facts. " + e.getMessage()));
        }
        List<String> faults = new ArrayList<>(check.changes());
        List<Balance> balances = check.balances();
        balances.stream()
                .filter(balance -> !balance.holds())
                .forEach(balance -> faults.add(
                        "STATEMENTS: the charges and adjustments for " + balance.month() + " do not equal its facts."));
        if (BookTable.INVOICES.exists(deployment.catalog())) {
            sql.forEachRow(
                    Query.file("books/wrong-invoices"),
                    row -> faults.add("STATEMENTS: invoice " + row.get(0)
                            + " is missing or doubled, or does not equal its lines."));
        }
        return new Balances(balances, faults);
    }

    private void addStored(Map<String, Object> row) {
        published.add(String.valueOf(row.get("period")));
        Line line = Rows.as(Line.class, row);
        compare(line, 1);
        add(
                line.party(),
                line.forPeriod(),
                line.kind() == Line.Kind.CHARGE ? Part.CHARGED : Part.ADJUSTED,
                line.amountUsd());
    }

    private void compare(Line line, int sign) {
        differences.merge(
                new Place(line.period(), line.party(), line.campaignId()),
                sign * line.toString().hashCode(),
                (sum, more) -> sum + more == 0 ? null : sum + more);
    }

    private void add(Account account) {
        Line.of(account.party(), account.booked()).forEach(line -> compare(line, -1));
        Map.of(Part.FACTS, account.due(), Part.EXPIRED, account.frozen())
                .forEach((part, entries) -> entries.stream()
                        .filter(Entry::isBillable)
                        .forEach(entry -> {
                            add(account.party(), entry.key().forPeriod(), part, entry.amountUsd());
                            add(account.party(), entry.key().forPeriod(), Part.PENDING, entry.amountUsd());
                        }));
        account.booked().stream()
                .filter(Entry::isBillable)
                .forEach(entry -> add(
                        account.party(),
                        entry.key().forPeriod(),
                        Part.PENDING,
                        entry.amountUsd().negate()));
    }

    private void add(Party party, String month, Part part, BigDecimal amount) {
        if (party.type() == PartyType.ADVERTISER) {
            dollars.computeIfAbsent(month, unused -> new EnumMap<>(Part.class)).merge(part, amount, BigDecimal::add);
        }
    }

    private List<Balance> balances() {
        List<Balance> balances = new ArrayList<>();
        dollars.forEach((month, parts) -> {
            Function<Part, BigDecimal> sum =
                    part -> parts.getOrDefault(part, BigDecimal.ZERO).stripTrailingZeros();
            balances.add(new Balance(
                    month,
                    sum.apply(Part.CHARGED),
                    sum.apply(Part.ADJUSTED),
                    sum.apply(Part.PENDING),
                    sum.apply(Part.FACTS),
                    sum.apply(Part.EXPIRED)));
        });
        return balances;
    }

    private List<String> changes() {
        return differences.keySet().stream()
                .map(place -> published.contains(place.period())
                        ? "STATEMENTS: a line of " + place.period() + " for "
                                + place.party().id()
                                + (place.campaign() == null ? "" : ", campaign " + place.campaign())
                                + " was changed, added or removed by hand. Delete that month's lines, and ./bidlake close writes them again."
                        : "STATEMENTS: the lines of " + place.period() + " are missing. ./bidlake close "
                                + place.period() + " writes them.")
                .distinct()
                .sorted()
                .limit(MOST_NAMED)
                .toList();
    }
}
