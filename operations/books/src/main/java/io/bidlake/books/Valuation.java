package io.bidlake.books;

import io.bidlake.books.charges.Account;
import io.bidlake.books.charges.Entry;
import io.bidlake.books.charges.Tariff;
import io.bidlake.books.charges.Usage;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.rules.RuleBook;
import io.bidlake.services.Deployment;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.terms.Clause;
import io.bidlake.settings.terms.PartyTerms;
import java.time.Instant;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the facts of some months come to by today's terms and rates.
 *
 * @param periods all of the books', oldest first
 * @param isOfOpenMonths whether it takes the closed months as they were booked, and reads none of their facts
 */
record Valuation(
        Deployment deployment,
        Sql sql,
        Ledger ledger,
        RuleBook rules,
        List<Period> periods,
        Instant until,
        boolean isOfOpenMonths) {
    /** Of all that the periods take in. */
    Valuation(Deployment deployment, Sql sql, Ledger ledger, List<Period> periods) {
        this(
                deployment,
                sql,
                ledger,
                BillingSetup.of(deployment.profile()),
                periods,
                periods.get(periods.size() - 1).end(),
                false);
    }

    Valuation until(Instant time) {
        return new Valuation(deployment, sql, ledger, rules, periods, time, isOfOpenMonths);
    }

    Valuation ofOpenMonths() {
        return new Valuation(deployment, sql, ledger, rules, periods, until, true);
    }

    Period firstOpen() {
        return periods.get(ledger.closed().size());
    }

    Period last() {
        return periods.get(periods.size() - 1);
    }

    PartyTerms terms() {
        return rules.terms();
    }

    /** Never the made-up ones of the example. */
    ExchangeRates rates() {
        return deployment.profile().find("job.rates").orElse("").endsWith("example-rates.csv")
                ? ExchangeRates.NONE
                : rules.knownRates();
    }

    Query events() {
        List<Query> newestFirst = new ArrayList<>(List.of(
                Query.of("ARRAY[NULL, :zone]").with("zone", periods.get(0).zoneName())));
        periods.forEach(period -> newestFirst.add(
                0,
                Query.of("if(event_timestamp >= :start, ARRAY[:month, :zone])")
                        .with("start", period.start())
                        .with("month", period.month())
                        .with("zone", period.zoneName())));
        return Query.file("books/events")
                .with("months", newestFirst)
                .with("shares_revenue", terms().anyHas(Clause.REVENUE_SHARE))
                .with("charges_views", terms().chargesViews())
                .with("books_start", last().booksStart())
                .with("since", isOfOpenMonths ? firstOpen().start() : last().booksStart())
                .with("until", until);
    }

    static Query usage(Query events, String... keys) {
        return Query.file("books/usage").with("events", events).with("keys", Query.names(List.of(keys)));
    }

    /** One after another, so that only one party's rows are in memory. Throws if a party's currency lacks a rate. */
    void forEachAccount(@Nullable Party only, Consumer<Account> reader) {
        Map<Party, List<ManualLine>> manual = ManualLines.all(deployment.catalog(), sql).stream()
                .filter(line -> line.withdrawnAt() == null)
                .collect(Collectors.groupingBy(ManualLine::party));
        Set<Party> withoutRows = new LinkedHashSet<>(manual.keySet());
        withoutRows.addAll(terms().hasMonthlyClauses() ? terms().parties() : List.of());
        withoutRows.removeIf(party -> only != null && !party.equals(only));
        List<YearMonth> months = periods.stream().map(Period::month).toList();
        ExchangeRates rates = rates();
        BiConsumer<Party, List<Map<String, Object>>> open = (party, rows) -> {
            Account account = new Account(new Tariff(party, terms(), rates), months);
            for (Map<String, Object> row : rows) {
                if (row.containsKey("period")) {
                    account.add(Rows.as(Entry.class, row), Boolean.TRUE.equals(row.get("lacks_facts")));
                } else {
                    account.add(Rows.as(Usage.class, row));
                }
            }
            for (ManualLine line : manual.getOrDefault(party, List.of())) {
                YearMonth month = line.month().orElse(months.get(0));
                if (months.contains(month)) {
                    account.addManual(month, line.currency(), line.amount(), line.note());
                }
            }
            withoutRows.remove(party);
            reader.accept(account);
        };
        Rows.forEachParty(sql, accounts(only), open);
        List.copyOf(withoutRows).forEach(party -> open.accept(party, List.of()));
    }

    private Query accounts(@Nullable Party only) {
        Query events = Query.file("books/party-events")
                .with("events", events())
                .with(
                        "publishers_have_campaigns",
                        terms().all().stream()
                                .anyMatch(
                                        term -> term.party().type() == PartyType.PUBLISHER && term.campaign() != null));
        return Query.file("books/accounts")
                .with("usage", usage(events, "party_type", "party_id", "party_campaign"))
                .with("entries", ledger.entries())
                .with("all_lack_facts", isOfOpenMonths)
                .with("needs_entries", !isOfOpenMonths || terms().hasMonthlyClauses())
                .with("until", until)
                .with("of_party", Rows.ofParty(only));
    }

    /** What a closing of the last month would book. It leaves out the open months before that one. */
    List<Entry> toBook(Account account) {
        return account.unbooked().stream()
                .filter(entry -> entry.key().forPeriod().equals(entry.period())
                        || entry.key().forPeriod().compareTo(firstOpen().month().toString()) < 0)
                .toList();
    }
}
