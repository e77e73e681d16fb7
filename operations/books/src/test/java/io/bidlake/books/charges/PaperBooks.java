package io.bidlake.books.charges;

import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Unbillable;
import io.bidlake.settings.terms.Clause;
import io.bidlake.settings.terms.PartyTerms;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** One party's books in memory, from January 2030 on. A euro is 1.25 dollars, and a yen 0.008. */
final class PaperBooks {
    static final YearMonth FIRST = YearMonth.of(2030, 1);
    static final ExchangeRates RATES =
            ExchangeRates.parse("date,currency,usd_rate\n2020-01-01,EUR,1.25\n2020-01-01,JPY,0.008\n");

    final List<Usage> facts = new ArrayList<>();
    final List<Entry> ledger = new ArrayList<>();
    final List<Line> lines = new ArrayList<>();
    private final Party party;
    private final List<YearMonth> months = new ArrayList<>();
    private PartyTerms terms = PartyTerms.NONE;
    private LocalDate deletedBefore = LocalDate.EPOCH;

    PaperBooks(PartyType type) {
        party = new Party(type, "a");
    }

    /** Each line has a date, and then cells such as {@code cpm=4}. */
    PaperBooks terms(String... written) {
        List<String> columns = Stream.concat(
                        Stream.of("party_id", "campaign_id", "currency", "attribution_window"),
                        Stream.of(Clause.values()).map(Clause::toString))
                .toList();
        StringBuilder csv = new StringBuilder("from_date,party_type," + String.join(",", columns) + "\n");
        for (String line : written) {
            Map<String, String> cells = new HashMap<>(Map.of("party_id", party.id()));
            Stream.of(line.split(" +"))
                    .skip(1)
                    .map(cell -> cell.split("=", -1))
                    .forEach(cell -> cells.put(cell[0], cell[1]));
            csv.append(line, 0, 10).append(',').append(party.type());
            columns.forEach(column -> csv.append(',').append(cells.getOrDefault(column, "")));
            csv.append('\n');
        }
        terms = PartyTerms.parse(csv.toString());
        return this;
    }

    PaperBooks events(String table, String date, String campaign, long events, String spend, Unbillable reason) {
        LocalDate day = LocalDate.parse(date);
        BigDecimal dollars = new BigDecimal(spend);
        facts.add(new Usage(
                date.substring(0, 7),
                "db." + (table.contains("view") ? "tracking_events" : table),
                Item.valueOf(table.toUpperCase(Locale.ROOT)),
                day,
                day,
                false,
                day,
                campaign,
                reason,
                events,
                dollars,
                "USD",
                dollars.movePointRight(3),
                false,
                events,
                null,
                BigDecimal.ZERO,
                BigDecimal.ZERO));
        return this;
    }

    PaperBooks shown(String date, long impressions, String spend) {
        return events("impressions", date, "c", impressions, spend, null);
    }

    /** Attributed ones, in dollars. For refunds the sales are negative or none. */
    PaperBooks orders(String date, String orderDate, long sales, String revenue) {
        LocalDate day = LocalDate.parse(date);
        BigDecimal dollars = new BigDecimal(revenue);
        facts.add(new Usage(
                date.substring(0, 7),
                "db.conversions",
                Item.CONVERSIONS,
                day,
                LocalDate.parse(orderDate),
                dollars.signum() < 0 || sales < 0,
                day,
                "c",
                null,
                Math.max(0, sales),
                BigDecimal.ZERO,
                "USD",
                null,
                true,
                sales,
                "USD",
                dollars,
                dollars));
        return this;
    }

    /** As retention does. */
    PaperBooks deleteBefore(String date) {
        deletedBefore = LocalDate.parse(date);
        facts.removeIf(usage -> usage.day().isBefore(deletedBefore));
        return this;
    }

    Account openNextMonth() {
        months.add(FIRST.plusMonths(months.size()));
        String last = months.get(months.size() - 1).toString();
        Account account = new Account(new Tariff(party, terms, RATES), months);
        facts.stream().filter(usage -> usage.forPeriod().compareTo(last) <= 0).forEach(account::add);
        ledger.forEach(entry -> account.add(entry, entry.key().day().isBefore(deletedBefore)));
        return account;
    }

    /** The next month. Gives its lines as item, quantity, unit price and amount, and an adjustment's month. */
    List<String> close() {
        List<Entry> entries = openNextMonth().unbooked();
        ledger.addAll(entries);
        List<Line> made = Line.of(party, entries);
        lines.addAll(made);
        return made.stream()
                .map(line -> line.item() + " " + line.quantity().toPlainString() + " x "
                        + line.unitPrice().toPlainString() + " = " + line.amount()
                        + (line.kind() == Line.Kind.CHARGE ? "" : " for " + line.forPeriod()))
                .toList();
    }

    BigDecimal total() {
        return lines.stream().map(Line::amount).reduce(BigDecimal.ZERO, BigDecimal::add);
    }
}
