package io.bidlake.books.charges;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.terms.Agreement;
import io.bidlake.settings.terms.Clause;
import io.bidlake.settings.terms.Term;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The fees, minimums and caps of a party, or of one of its campaigns, worked through month by month. */
final class MonthlyItems {
    /** An amount that counts towards minimums and caps. */
    record Delivery(LocalDate date, String currency, BigDecimal amount) {}

    private final Tariff tariff;
    private final @Nullable String campaign;
    private final NavigableSet<LocalDate> changes;

    /** What each line with a total cap would have billed so far without it. */
    private final Map<Term, BigDecimal> uncapped = new HashMap<>();

    private final List<Entry> entries = new ArrayList<>();
    private final List<Delivery> corrections = new ArrayList<>();
    /** Those of the last month, by the day from which they hold. */
    private final NavigableMap<LocalDate, List<Cap>> caps = new TreeMap<>();

    MonthlyItems(Tariff tariff, @Nullable String campaign) {
        this.tariff = tariff;
        this.campaign = campaign;
        this.changes = tariff.terms().changes(tariff.party(), campaign);
    }

    List<Entry> entries() {
        return entries;
    }

    /** What the caps have taken and the minimums have added, on the days that they did. */
    List<Delivery> corrections() {
        return corrections;
    }

    List<Cap> caps(LocalDate today) {
        return requireNonNullElse(caps.floorEntry(today), caps.firstEntry()).getValue();
    }

    /** Takes the months in order. The test says whether fees and minimums are owed from a date on. */
    void add(YearMonth month, List<Delivery> deliveries, Predicate<LocalDate> isCustomer) {
        Map<String, Sums> byCurrency = new LinkedHashMap<>();
        caps.clear();
        LocalDate end = month.plusMonths(1).atDay(1);
        for (LocalDate start = month.atDay(1); start.isBefore(end); ) {
            LocalDate from = start;
            LocalDate until = Collections.min(List.of(end, requireNonNullElse(changes.higher(from), end)));
            Agreement agreed = tariff.terms().on(tariff.party(), campaign, from);
            Sums sums = byCurrency.computeIfAbsent(agreed.currency(), unused -> new Sums());
            BigDecimal delivered = deliveries.stream()
                    .filter(each -> each.currency().equals(agreed.currency())
                            && !each.date().isBefore(from)
                            && each.date().isBefore(until))
                    .map(Delivery::amount)
                    .reduce(BigDecimal.ZERO, BigDecimal::add);
            BigDecimal billed = sums.bill(delivered, agreed);
            BigDecimal cut = CurrencyCodes.inMinorUnits(billed.subtract(delivered), agreed.currency());
            sums.overdelivery = sums.overdelivery.add(cut);
            corrections.add(new Delivery(from, agreed.currency(), cut));
            if (isCustomer.test(from)) {
                BigDecimal part = partBefore(until, month).subtract(partBefore(from, month));
                BigDecimal fee = agreed.get(Clause.MONTHLY_FEE);
                if (fee != null && fee.signum() != 0) {
                    entries.add(tariff.entry(
                            Entry.Key.of(month, campaign, agreed.currency(), Item.FEE, fee, null),
                            part,
                            part.multiply(fee)));
                }
                BigDecimal minimum = agreed.get(Clause.MONTHLY_MINIMUM);
                if (minimum != null && minimum.signum() != 0) {
                    sums.shortfall = sums.shortfall.add(part.multiply(minimum)).subtract(billed);
                    sums.lastWithMinimum = agreed;
                    sums.minimumFrom = from;
                }
            }
            List<Cap> holding = new ArrayList<>();
            caps.put(from, holding);
            for (Clause clause : List.of(Clause.MONTHLY_CAP, Clause.TOTAL_CAP)) {
                BigDecimal cap = agreed.get(clause);
                if (cap != null) {
                    BigDecimal used = clause == Clause.MONTHLY_CAP
                            ? sums.billed
                            : uncapped.getOrDefault(agreed.sources().get(clause), BigDecimal.ZERO);
                    String currency = agreed.currency();
                    holding.add(new Cap(
                            month.toString(),
                            campaign,
                            clause,
                            currency,
                            CurrencyCodes.inMinorUnits(cap, currency),
                            CurrencyCodes.inMinorUnits(used.min(cap), currency)));
                }
            }
            start = until;
        }
        byCurrency.forEach((currency, sums) -> {
            addSum(month, currency, Item.OVERDELIVERY, sums.overdelivery);
            if (sums.lastWithMinimum != null && sums.shortfall.signum() > 0) {
                BigDecimal topUp =
                        CurrencyCodes.inMinorUnits(sums.bill(sums.shortfall, sums.lastWithMinimum), currency);
                addSum(month, currency, Item.MINIMUM, topUp);
                corrections.add(new Delivery(sums.minimumFrom, currency, topUp));
            }
        });
    }

    /** The parts of a month's days add up to exactly 1. */
    private static BigDecimal partBefore(LocalDate date, YearMonth month) {
        return BigDecimal.valueOf(ChronoUnit.DAYS.between(month.atDay(1), date))
                .divide(BigDecimal.valueOf(month.lengthOfMonth()), Line.QUANTITY_SCALE, RoundingMode.HALF_UP);
    }

    private void addSum(YearMonth month, String currency, Item item, BigDecimal amount) {
        if (amount.signum() != 0) {
            entries.add(
                    tariff.entry(Entry.Key.of(month, campaign, currency, item, null, null), BigDecimal.ZERO, amount));
        }
    }

    /** Of one month, in one currency. */
    private final class Sums {
        private BigDecimal billed = BigDecimal.ZERO;
        private BigDecimal overdelivery = BigDecimal.ZERO;
        private BigDecimal shortfall = BigDecimal.ZERO;
        private @Nullable Agreement lastWithMinimum;
        private LocalDate minimumFrom = LocalDate.EPOCH;

        /** Gives what the caps let through.  */
        BigDecimal bill(BigDecimal amount, Agreement agreed) {
            BigDecimal monthly = agreed.get(Clause.MONTHLY_CAP);
            BigDecimal allowed = monthly == null
                    ? amount
                    : amount.min(monthly.subtract(billed).max(BigDecimal.ZERO));
            BigDecimal total = agreed.get(Clause.TOTAL_CAP);
            if (total != null) {
                BigDecimal after = uncapped.merge(agreed.sources().get(Clause.TOTAL_CAP), allowed, BigDecimal::add);
                allowed = after.min(total).subtract(after.subtract(allowed).min(total));
            }
            billed = billed.add(allowed);
            return allowed;
        }
    }
}
