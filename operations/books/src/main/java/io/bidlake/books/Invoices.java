package io.bidlake.books;

import static java.util.Objects.requireNonNull;

import io.bidlake.books.charges.Line;
import io.bidlake.books.invoices.Invoice;
import io.bidlake.books.invoices.InvoiceContent;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.terms.PartyDetails;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Issues the invoices of closed months, and reads them. */
public final class Invoices {
    private final LockedLake lake;
    private final Optional<PartyDetails> details;

    Invoices(LockedLake lake) {
        this.lake = lake;
        this.details = BillingSetup.read(lake.deployment().profile(), "books.parties", PartyDetails::parse);
    }

    /** Whether the month was closed with a file of parties. It is written ahead of the closing. */
    private static Notes.Key<Boolean> isInvoiced(YearMonth month) {
        return new Notes.Key<>("bidlake.is-invoiced." + month, Boolean.class);
    }

    void note(YearMonth month) {
        if (details.isPresent()
                || new Notes(lake.catalog()).get(isInvoiced(month)).isPresent()) {
            lake.note(isInvoiced(month), details.isPresent());
        }
    }

    /** The parties whose statements would need an invoice, and who cannot be given one. */
    List<Party> lackingDetails(List<Statement> statements) {
        return statements.stream()
                .filter(statement -> statement.total().signum() != 0)
                .map(Statement::party)
                .filter(party -> details.isPresent() && !details.get().parties().containsKey(party))
                .distinct()
                .toList();
    }

    /** Those that are still missing, for the parties that have details by now. Gives how many. */
    long issue(List<YearMonth> closed, ZoneId zone) {
        Notes notes = new Notes(lake.catalog());
        List<YearMonth> months = closed.stream()
                .filter(month -> notes.get(isInvoiced(month)).orElse(false))
                .toList();
        if (months.isEmpty() || details.isEmpty()) {
            return 0;
        }
        try (TableWriter invoices = new TableWriter(lake, BookTable.INVOICES)) {
            AtomicLong number = new AtomicLong(lake.sql().number(Query.of("SELECT max(number) FROM db.invoices")));
            LocalDate today = LocalDate.ofInstant(lake.now(), zone);
            lake.sql().forEachRow(Query.file("books/uninvoiced").with("periods", months), row -> {
                Party party = new Party(PartyType.valueOf(String.valueOf(row.get(1))), String.valueOf(row.get(2)));
                if (details.get().parties().containsKey(party)) {
                    invoices.add(Invoice.of(
                            number.incrementAndGet(),
                            String.valueOf(row.get(0)),
                            party,
                            (BigDecimal) requireNonNull(row.get(4)),
                            String.valueOf(row.get(3)),
                            details.get(),
                            today));
                }
            });
            return invoices.append();
        }
    }

    /** For one party or all, by number. Throws rather than give none. */
    public static List<InvoiceContent> of(Deployment deployment, YearMonth month, @Nullable Party party) {
        try (Sql sql = new Sql(deployment)) {
            Ledger ledger = new Ledger(deployment.catalog(), sql);
            Period period = ledger.find(month)
                    .orElseThrow(() ->
                            new Failure(month + " is not closed. ./bidlake close " + month + " issues its invoices."));
            if (!new Notes(deployment.catalog()).get(isInvoiced(month)).orElse(false)) {
                throw new Failure(month + " was closed without config/parties.csv, so it has only statements.");
            }
            Query ofMonth = Query.of("SELECT * FROM db.invoices WHERE period = :period AND :of_party ORDER BY number")
                    .with("period", month)
                    .with("of_party", Rows.ofParty(party));
            List<Invoice> invoices = BookTable.INVOICES.exists(deployment.catalog())
                    ? Rows.read(sql, ofMonth, Invoice.class)
                    : List.of();
            if (invoices.isEmpty()) {
                throw new Failure(month + " has no invoice" + (party == null ? "" : " for " + party)
                        + ". A total of 0 gets none. If details were missing, add them to parties.csv and run ./bidlake close "
                        + month + " again.");
            }
            Map<List<?>, List<Line>> lines = Statements.stored(sql, ledger, period, party).stream()
                    .collect(Collectors.toMap(
                            statement -> List.of(statement.party(), statement.currency()), Statement::lines));
            Map<List<?>, List<InvoiceContent.NotBilled>> notBilled = new HashMap<>();
            sql.forEachNamedRow(
                    Query.file("books/not-billed")
                            .with("entries", ledger.entries())
                            .with("period", month)
                            .with("of_party", Rows.ofParty(party)),
                    row -> notBilled
                            .computeIfAbsent(
                                    List.of(Rows.partyOf(row), String.valueOf(row.get("currency"))),
                                    unused -> new ArrayList<>())
                            .add(Rows.as(InvoiceContent.NotBilled.class, row)));
            return invoices.stream()
                    .map(invoice -> content(
                            invoice,
                            lines.getOrDefault(List.of(invoice.party(), invoice.currency()), List.of()),
                            notBilled.getOrDefault(List.of(invoice.party(), invoice.currency()), List.of())))
                    .toList();
        }
    }

    private static InvoiceContent content(Invoice invoice, List<Line> lines, List<InvoiceContent.NotBilled> notBilled) {
        if (lines.stream()
                        .map(Line::amount)
                        .reduce(BigDecimal.ZERO, BigDecimal::add)
                        .compareTo(invoice.net())
                != 0) {
            throw new Failure(
                    "The lines of invoice " + invoice.number() + " do not add up to it. ./bidlake verify says why.");
        }
        return new InvoiceContent(
                invoice,
                lines.stream()
                        .filter(line -> line.amount().signum() != 0)
                        .sorted(Comparator.comparing(Line::kind))
                        .toList(),
                notBilled);
    }
}
