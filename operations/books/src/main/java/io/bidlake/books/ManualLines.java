package io.bidlake.books;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.rules.RuleBook;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** Enters and withdraws credits and fees by hand. The lock keeps a closing from coming between. */
public final class ManualLines {
    private static final int LONGEST_NOTE = 500;
    private static final BigDecimal TOO_MUCH = new BigDecimal("1e12");

    private final LockedLake lake;
    private final Ledger ledger;

    public ManualLines(LockedLake lake) {
        this.lake = lake;
        this.ledger = new Ledger(lake.catalog(), lake.sql());
    }

    static List<ManualLine> all(Catalog catalog, Sql sql) {
        return BookTable.MANUAL_LINES.exists(catalog)
                ? Rows.read(
                        sql,
                        Query.of(
                                "SELECT number, to_iso8601(entered_at) AS entered_at, after_period, party_type, party_id, amount, currency, note,"
                                        + " to_iso8601(withdrawn_at) AS withdrawn_at FROM db.manual_lines ORDER BY 1"),
                        ManualLine.class)
                : List.of();
    }

    /** Those that are not withdrawn, each with its month and whether that is closed, in words. */
    public static Map<ManualLine, String> list(Deployment deployment) {
        try (Sql sql = new Sql(deployment)) {
            Ledger ledger = new Ledger(deployment.catalog(), sql);
            Map<ManualLine, String> lines = new LinkedHashMap<>();
            all(deployment.catalog(), sql).stream()
                    .filter(line -> line.withdrawnAt() == null)
                    .forEach(line -> lines.put(
                            line,
                            closedMonthOf(line, ledger)
                                    .map(month -> month + ", closed")
                                    .orElseGet(() -> nameOf(ledger))));
            return lines;
        }
    }

    private static Optional<YearMonth> closedMonthOf(ManualLine line, Ledger ledger) {
        return ledger.closed().stream()
                .map(Period::month)
                .filter(month -> line.month().orElse(month).equals(month))
                .findFirst();
    }

    private static String nameOf(Ledger ledger) {
        return ledger.next().map(YearMonth::toString).orElse("the first month to close");
    }

    /** Without a currency, it is the party's at the end of the month, or else today. */
    public String add(Party party, BigDecimal amount, @Nullable String chosenCurrency, String note) {
        RuleBook rules = BillingSetup.of(lake.deployment().profile());
        LocalDate date = ledger.next()
                .map(YearMonth::atEndOfMonth)
                .orElse(LocalDate.ofInstant(lake.now(), rules.policy().timeZone()));
        String currency = chosenCurrency == null
                ? rules.terms().on(party, null, date).currency()
                : CurrencyCodes.parse(chosenCurrency);
        int places = CurrencyCodes.placesOf(currency);
        if (amount.signum() == 0
                || amount.abs().compareTo(TOO_MUCH) >= 0
                || amount.stripTrailingZeros().scale() > places) {
            throw new Failure("The --amount must not be 0, and in " + currency
                    + " can have 12 digits before the point and " + places + " after it.");
        } else if (rules.knownRates()
                        .at(
                                currency,
                                date.atStartOfDay(ZoneOffset.UTC).toInstant().toEpochMilli())
                == null) {
            throw new Failure(currency + " has no rate for " + date + ". Add one to your own rates file.");
        } else if (note.isBlank() || note.length() > LONGEST_NOTE || party.id().isBlank()) {
            throw new Failure("Name the party, and give a --note of at most " + LONGEST_NOTE
                    + " characters. The party will read it.");
        }
        try (TableWriter writer = new TableWriter(lake, BookTable.MANUAL_LINES)) {
            ManualLine line = new ManualLine(
                    lake.sql().number(Query.of("SELECT max(number) FROM db.manual_lines")) + 1,
                    lake.now().truncatedTo(ChronoUnit.SECONDS),
                    ledger.last().map(last -> last.month().toString()).orElse(null),
                    party.type(),
                    party.id(),
                    amount,
                    currency,
                    note.strip(),
                    null);
            writer.add(line);
            writer.append();
            return "Line " + line.number() + ": " + party
                    + (party.type() == PartyType.ADVERTISER ? " owes " : " is owed ")
                    + line.amount().abs() + " " + currency + (amount.signum() < 0 ? " less" : " more") + " in "
                    + nameOf(ledger)
                    + ". ./bidlake adjust --withdraw " + line.number() + " takes it back.";
        }
    }

    public String withdraw(long number) {
        ManualLine line = all(lake.catalog(), lake.sql()).stream()
                .filter(each -> each.number() == number && each.withdrawnAt() == null)
                .findFirst()
                .orElseThrow(() -> new Failure(
                        "There is no line " + number + ", or it is withdrawn. ./bidlake adjust --list shows them."));
        closedMonthOf(line, ledger).ifPresent(month -> {
            throw new Failure(
                    "Line " + number + " is in " + month + ", which is closed. Enter the opposite amount instead.");
        });
        lake.sql()
                .execute(Query.of("UPDATE db.manual_lines SET withdrawn_at = now() WHERE number = :number")
                        .with("number", number));
        return "Withdrew line " + number + ".";
    }
}
