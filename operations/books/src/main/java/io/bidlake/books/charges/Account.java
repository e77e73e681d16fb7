package io.bidlake.books.charges;

import io.bidlake.books.charges.MonthlyItems.Delivery;
import io.bidlake.settings.Party;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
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
        return Stream.concat(due.stream(), monthlyItems().stream().flatMap(items -> items.entries().stream()))
                .toList();
    }

    /** Those that hold on that day of the last month. */
    public List<Cap> caps(LocalDate today) {
        return monthlyItems().stream()
                .flatMap(items -> items.caps(today).stream())
                .toList();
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
    private List<MonthlyItems> monthlyItems() {
        if (!tariff.terms().hasMonthlyClauses()) {
            return List.of();
        }
        List<Entry> events = Stream.concat(booked().stream(), unbookedEvents().stream())
                .filter(entry -> entry.isBillable() && entry.key().item().isForEvents())
                .toList();
        Map<@Nullable String, List<Entry>> byCampaign = new TreeMap<>(Comparator.nullsLast(Comparator.naturalOrder()));
        tariff.terms().campaignsOf(party()).forEach(campaign -> byCampaign.put(campaign, new ArrayList<>()));
        events.forEach(entry -> byCampaign
                .computeIfAbsent(entry.key().campaignId(), unused -> new ArrayList<>())
                .add(entry));
        List<MonthlyItems> items = new ArrayList<>();
        List<Delivery> ofParty = new ArrayList<>();
        byCampaign.forEach((campaign, its) -> {
            List<Delivery> deliveries = deliveries(its);
            ofParty.addAll(deliveries);
            if (campaign != null) {
                MonthlyItems ofCampaign = monthlyItems(campaign, its, deliveries);
                items.add(ofCampaign);
                ofParty.addAll(ofCampaign.corrections());
            }
        });
        items.add(monthlyItems(null, events, ofParty));
        return items;
    }

    private MonthlyItems monthlyItems(@Nullable String campaign, List<Entry> events, List<Delivery> deliveries) {
        Map<YearMonth, List<Delivery>> byMonth = new TreeMap<>();
        months.forEach(month -> byMonth.put(month, new ArrayList<>()));
        deliveries.forEach(each -> byMonth.computeIfAbsent(YearMonth.from(each.date()), unused -> new ArrayList<>())
                .add(each));
        Predicate<LocalDate> isNamed = date -> tariff.terms().names(party(), campaign, date);
        // The fees of * start with the first month that has events before any line names the party.
        LocalDate firstServed = events.stream()
                .filter(entry -> !isNamed.test(entry.key().termsDate()))
                .collect(Collectors.groupingBy(
                        entry -> entry.key().termsDate().withDayOfMonth(1), Collectors.summingLong(Entry::events)))
                .entrySet()
                .stream()
                .filter(month -> month.getValue() > 0)
                .map(Map.Entry::getKey)
                .min(Comparator.naturalOrder())
                .orElse(LocalDate.MAX);
        MonthlyItems items = new MonthlyItems(tariff, campaign);
        byMonth.forEach((month, its) -> items.add(
                month,
                its,
                date -> !month.isBefore(months.get(0)) && (!date.isBefore(firstServed) || isNamed.test(date))));
        return items;
    }

    /** Each month's add up to its rounded lines, so that a capped month comes to its cap to the cent. */
    private List<Delivery> deliveries(List<Entry> entries) {
        List<Delivery> deliveries = new ArrayList<>();
        entries.stream()
                .collect(Collectors.groupingBy(entry -> List.of(
                        YearMonth.from(entry.key().termsDate()), entry.key().currency())))
                .values()
                .forEach(some -> {
                    Entry.Key last = some.stream()
                            .map(Entry::key)
                            .max(Comparator.comparing(Entry.Key::termsDate))
                            .orElseThrow();
                    BigDecimal rounding =
                            Line.of(party(), some).stream().map(Line::amount).reduce(BigDecimal.ZERO, BigDecimal::add);
                    for (Entry entry : some) {
                        deliveries.add(new Delivery(entry.key().termsDate(), last.currency(), entry.amount()));
                        rounding = rounding.subtract(entry.amount());
                    }
                    deliveries.add(new Delivery(last.termsDate(), last.currency(), rounding));
                });
        return deliveries;
    }
}
