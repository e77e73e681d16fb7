package io.bidlake.books;

import static java.util.Objects.requireNonNull;

import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads lines as statements. */
public final class Statements {
    private Statements() {}

    /** Of a closed month, for one party or all. */
    public static List<Statement> of(Deployment deployment, YearMonth month, Statement.@Nullable Party party) {
        try (Sql sql = new Sql(deployment)) {
            Ledger ledger = new Ledger(deployment.catalog(), sql);
            Period period = ledger.find(month)
                    .orElseThrow(() -> new Failure(
                            month + " is not closed. ./bidlake close " + month + " --dry-run shows its draft."));
            List<Statement> statements = read(sql, Query.file("books/stored-lines"), period, party);
            if (statements.isEmpty()
                    && !read(sql, ledger.unpublished(), period, null).isEmpty()) {
                throw new Failure("The lines of " + month + " are missing. ./bidlake close " + month + " writes them.");
            } else if (statements.isEmpty() && party != null) {
                throw new Failure(month + " has no line for "
                        + party.type().name().toLowerCase(Locale.ROOT) + " " + party.id() + ".");
            }
            return statements;
        }
    }

    static List<Statement> read(Sql sql, Query lines, Period period, Statement.@Nullable Party party) {
        Map<Map.Entry<Statement.Party, String>, List<Statement.Line>> byPartyAndCurrency = new LinkedHashMap<>();
        sql.forEachRow(
                Query.file("books/statements")
                        .with("lines", lines)
                        .with("period", period.month())
                        .with("party_type", party == null ? null : party.type())
                        .with("party_id", party == null ? null : party.id()),
                row -> {
                    String currency = String.valueOf(row.get(11));
                    Statement.Party owner = new Statement.Party(
                            PartyType.valueOf(String.valueOf(row.get(1))), String.valueOf(row.get(2)));
                    byPartyAndCurrency
                            .computeIfAbsent(Map.entry(owner, currency), unused -> new ArrayList<>())
                            .add(line(row, currency));
                });
        return byPartyAndCurrency.entrySet().stream()
                .map(entry -> new Statement(
                        period.month(),
                        period.zoneName(),
                        entry.getKey().getKey(),
                        entry.getKey().getValue(),
                        entry.getValue()))
                .toList();
    }

    private static Statement.Line line(List<@Nullable Object> row, String currency) {
        Map<Unbillable, BigDecimal> unbillable = new EnumMap<>(Unbillable.class);
        ((Map<?, ?>) requireNonNull(row.get(12)))
                .forEach((reason, amount) -> unbillable.put(
                        Unbillable.valueOf(reason.toString()),
                        CurrencyCodes.inMinorUnits((BigDecimal) amount, currency)));
        return new Statement.Line(
                Statement.Kind.valueOf(String.valueOf(row.get(4))),
                (String) row.get(3),
                String.valueOf(row.get(5)),
                (Long) requireNonNull(row.get(6)),
                (Long) requireNonNull(row.get(7)),
                (Long) requireNonNull(row.get(8)),
                CurrencyCodes.inMinorUnits((BigDecimal) requireNonNull(row.get(10)), currency),
                unbillable);
    }
}
