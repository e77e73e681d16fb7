package io.bidlake.books;

import io.bidlake.books.charges.Line;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.Party;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the statements of a closed month, or works out those of an open one. */
public final class Statements {
    private Statements() {}

    /** For one party or all. */
    public static List<Statement> of(Deployment deployment, YearMonth month, @Nullable Party party) {
        return of(deployment, month, party, true);
    }

    /** A draft would read the month's facts. */
    public static List<Statement> ofClosed(Deployment deployment, YearMonth month, @Nullable Party party) {
        return of(deployment, month, party, false);
    }

    private static List<Statement> of(
            Deployment deployment, YearMonth month, @Nullable Party party, boolean mayBeDraft) {
        try (Sql sql = new Sql(deployment)) {
            Ledger ledger = new Ledger(deployment.catalog(), sql);
            if (!mayBeDraft && ledger.find(month).isEmpty()) {
                throw new Failure(month + " is not closed.");
            }
            List<Statement> statements = ledger.find(month)
                    .map(period -> stored(sql, ledger, period, party))
                    .orElseGet(() -> draft(deployment, sql, ledger, month, party));
            if (statements.isEmpty() && party != null) {
                throw new Failure(month + " has no line for " + party + ".");
            }
            return statements;
        }
    }

    static List<Statement> stored(Sql sql, Ledger ledger, Period period, @Nullable Party party) {
        List<Line> lines = Rows.read(
                sql,
                Query.of("SELECT * FROM db.statement_lines WHERE period = :period AND :of_party")
                        .with("period", period.month())
                        .with("of_party", Rows.ofParty(party)),
                Line.class);
        if (lines.isEmpty()) {
            ledger.forEachUnpublished(line -> {
                if (line.period().equals(period.month().toString())) {
                    throw new Failure("The lines of " + line.period() + " are missing. ./bidlake close " + line.period()
                            + " writes them.");
                }
            });
        }
        return Statement.of(period, lines, false);
    }

    /** From the facts as they stand, without settling them. */
    private static List<Statement> draft(
            Deployment deployment, Sql sql, Ledger ledger, YearMonth month, @Nullable Party party) {
        Closing.checkNear(month, ledger);
        new Damage(Landings.stored(deployment.catalog())).refuse("There is no draft.", Use.STATEMENTS);
        ledger.createTables();
        ZoneId zone = BillingSetup.of(deployment.profile()).policy().timeZone();
        Valuation valuation =
                new Valuation(deployment, sql, ledger, ledger.periodsUntil(month, Period.first(month, zone, false)));
        List<Line> lines = new ArrayList<>();
        valuation.forEachAccount(party, account -> lines.addAll(Line.of(account.party(), valuation.toBook(account))));
        // Until a month is closed, nothing says where the books start, and the earlier months have drafts of their own.
        lines.removeIf(line -> ledger.closed().isEmpty() && line.kind() == Line.Kind.ADJUSTMENT);
        return Statement.of(valuation.last(), lines, true);
    }
}
