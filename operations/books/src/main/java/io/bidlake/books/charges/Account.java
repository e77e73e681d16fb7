package io.bidlake.books.charges;

import static java.util.Objects.requireNonNull;

import io.bidlake.settings.Party;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One party's side of the books: what is due by today's facts and terms, beside what is booked. It needs no service. */
public final class Account {
    private final Tariff tariff;
    private final List<YearMonth> months;
    private final List<Entry> due = new ArrayList<>();
    private final List<Entry> booked = new ArrayList<>();
    private final List<Entry> frozen = new ArrayList<>();

    /** The months are those of the books, up to the one that is to be closed. */
    public Account(Tariff tariff, List<YearMonth> months) {
        this.tariff = tariff;
        this.months = months;
    }

    public Party party() {
        return tariff.party();
    }

    public void add(Usage usage) {
        due.addAll(tariff.price(usage));
    }

    /** An entry whose facts are not at hand stays as it was booked. */
    public void add(Entry entry, boolean lacksFacts) {
        (lacksFacts && entry.key().item().isForEvents() ? frozen : booked).add(entry);
    }

    public void addManual(YearMonth month, String currency, BigDecimal amount, String note) {
        due.add(tariff.entry(Entry.Key.of(month, null, currency, Item.MANUAL, null, note), BigDecimal.ZERO, amount));
    }

    public List<Entry> booked() {
        return Stream.concat(frozen.stream(), booked.stream()).toList();
    }

    /** Those whose facts are not at hand. */
    public List<Entry> frozen() {
        return frozen;
    }

    /** What the facts at hand and the terms come to, as one calculation over all months. */
    public List<Entry> due() {
        return Stream.concat(due.stream(), monthlyItems().stream()).toList();
    }

    /** What a closing of the last month would book. */
    public List<Entry> unbooked() {
        return Entry.difference(due(), booked, last());
    }

    /** The part of that which is for events. */
    public List<Entry> unbookedEvents() {
        return Entry.difference(due, booked, last()).stream()
                .filter(entry -> entry.key().item().isForEvents())
                .toList();
    }

    private String last() {
        return months.get(months.size() - 1).toString();
    }

    /** A campaign's come first, and what they leave counts for the party's. */
    private List<Entry> monthlyItems() {
        if (!tariff.terms().hasMonthlyClauses()) {
            return List.of();
        }
        List<Entry> events = Stream.concat(booked().stream(), unbookedEvents().stream())
                .filter(entry -> entry.isBillable() && entry.key().item().isForEvents())
                .toList();
        Map<String, List<Entry>> byCampaign = new TreeMap<>();
        tariff.terms().campaignsOf(party()).forEach(campaign -> byCampaign.put(campaign, new ArrayList<>()));
        events.stream()
                .filter(entry -> entry.key().campaignId() != null)
                .forEach(entry -> byCampaign
                        .computeIfAbsent(entry.key().campaignId(), unused -> new ArrayList<>())
                        .add(entry));
        List<Entry> items = new ArrayList<>();
        byCampaign.forEach((campaign, its) -> items.addAll(monthlyItems(campaign, its)));
        items.addAll(monthlyItems(
                null,
                Stream.concat(
                                events.stream(),
                                items.stream().filter(entry -> entry.key().item() != Item.FEE))
                        .toList()));
        return items;
    }

    private List<Entry> monthlyItems(@Nullable String campaign, List<Entry> entries) {
        Map<YearMonth, List<Entry>> byMonth = new TreeMap<>();
        months.forEach(month -> byMonth.put(month, new ArrayList<>()));
        entries.forEach(
                entry -> byMonth.computeIfAbsent(YearMonth.parse(entry.key().forPeriod()), unused -> new ArrayList<>())
                        .add(entry));
        MonthlyItems items = new MonthlyItems(tariff, campaign);
        boolean hasHadEvents = false;
        for (Map.Entry<YearMonth, List<Entry>> month : byMonth.entrySet()) {
            hasHadEvents |= month.getValue().stream().mapToLong(Entry::events).sum() > 0;
            boolean isKnown = hasHadEvents;
            items.add(
                    month.getKey(),
                    deliveries(month.getKey(), month.getValue()),
                    date -> !month.getKey().isBefore(months.get(0))
                            && (isKnown || tariff.terms().names(party(), campaign, date)));
        }
        return items.entries();
    }

    /** They add up to the rounded lines, so that a capped month comes to its cap to the cent. */
    private List<MonthlyItems.Delivery> deliveries(YearMonth month, List<Entry> entries) {
        List<MonthlyItems.Delivery> deliveries = new ArrayList<>();
        Map<String, LocalDate> lastDates = new HashMap<>();
        Map<String, BigDecimal> rounding = new HashMap<>();
        Line.of(party(), entries).forEach(line -> rounding.merge(line.currency(), line.amount(), BigDecimal::add));
        for (Entry entry : entries) {
            // A date that was booked without a zone may lie just outside the month.
            LocalDate date = Collections.max(List.of(
                    month.atDay(1),
                    Collections.min(List.of(month.atEndOfMonth(), entry.key().localDate()))));
            deliveries.add(new MonthlyItems.Delivery(date, entry.key().currency(), entry.amount()));
            rounding.merge(entry.key().currency(), entry.amount().negate(), BigDecimal::add);
            lastDates.merge(entry.key().currency(), date, BinaryOperator.maxBy(Comparator.naturalOrder()));
        }
        rounding.forEach((currency, rest) ->
                deliveries.add(new MonthlyItems.Delivery(requireNonNull(lastDates.get(currency)), currency, rest)));
        return deliveries;
    }
}
