package io.bidlake.books.charges;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.bidlake.schemas.Dataset;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A row of a party's ledger. Its money is not rounded.
 *
 * @param period the month whose closing books it
 * @param events how many events it accounts for. Each event is counted under one item
 */
public record Entry(
        String period,
        @JsonUnwrapped Key key,
        long events,
        BigDecimal quantity,
        BigDecimal amountUsd,
        BigDecimal amount) {
    /** The places that tables keep. */
    static final int SCALE = 12;

    /** The last place of a sum depends on how its events are grouped. */
    private static final BigDecimal DUST = new BigDecimal("1e-9");

    /**
     * What an entry is for. Most of it is as in {@link Usage}.
     *
     * @param unitPrice null if the item has none, such as media
     */
    public record Key(
            String forPeriod,
            String tableName,
            LocalDate day,
            LocalDate termsDate,
            @Nullable String campaignId,
            String currency,
            @Nullable Unbillable unbillableReason,
            Item item,
            @Nullable BigDecimal unitPrice,
            @Nullable String note) {
        /** Entries from before there were terms have neither that date nor an item. */
        public Key {
            termsDate = termsDate == null ? within(forPeriod, day) : termsDate;
            item = requireNonNullElse(item, Item.MEDIA);
            unitPrice = unitPrice == null ? null : unitPrice.stripTrailingZeros();
        }

        /** A date of another time zone may lie just outside its month. */
        static LocalDate within(String period, LocalDate date) {
            YearMonth month = YearMonth.parse(period);
            return date.isBefore(month.atDay(1))
                    ? month.atDay(1)
                    : date.isAfter(month.atEndOfMonth()) ? month.atEndOfMonth() : date;
        }

        /** For what no event stands behind. */
        public static Key of(
                YearMonth month,
                @Nullable String campaign,
                String currency,
                Item item,
                @Nullable BigDecimal unitPrice,
                @Nullable String note) {
            return new Key(
                    month.toString(),
                    "",
                    month.atEndOfMonth(),
                    month.atEndOfMonth(),
                    campaign,
                    currency,
                    null,
                    item,
                    unitPrice,
                    note);
        }

        private Key onItsDay() {
            return new Key(
                    forPeriod, tableName, day, day, campaignId, currency, unbillableReason, item, unitPrice, note);
        }
    }

    public Entry {
        quantity = requireNonNullElse(quantity, BigDecimal.ZERO);
    }

    public boolean isBillable() {
        return key.unbillableReason() == null;
    }

    /** Its events, if they are of that data set. */
    public long eventsOf(Dataset dataset) {
        return key.tableName().split(" ", 2)[0].equals(dataset.table()) ? events : 0;
    }

    /** As it is booked by another closing. */
    public Entry in(String otherPeriod) {
        return new Entry(otherPeriod, key, events, quantity, amountUsd, amount);
    }

    private Entry negated() {
        return new Entry(period, key, -events, quantity.negate(), amountUsd.negate(), amount.negate());
    }

    private Entry plus(Entry more) {
        return new Entry(
                period,
                key,
                events + more.events,
                quantity.add(more.quantity),
                amountUsd.add(more.amountUsd),
                amount.add(more.amount));
    }

    private boolean isNothing() {
        return events == 0
                && quantity.abs().max(amountUsd.abs()).max(amount.abs()).compareTo(DUST) < 0;
    }

    /** What must be booked in that period, so that the booked entries come to the due ones. */
    static List<Entry> difference(List<Entry> due, List<Entry> booked, String period) {
        Map<Key, Map<Key, Entry>> byDay = new LinkedHashMap<>();
        Stream.concat(due.stream(), booked.stream().map(Entry::negated))
                .forEach(entry -> byDay.computeIfAbsent(entry.key.onItsDay(), unused -> new LinkedHashMap<>(2))
                        .merge(entry.key, entry.in(period), Entry::plus));
        return byDay.values().stream()
                .filter(ofDay -> !ofDay.values().stream()
                        .reduce(Entry::plus)
                        .orElseThrow()
                        .isNothing())
                .flatMap(ofDay -> ofDay.values().stream())
                .filter(entry -> !entry.isNothing())
                .toList();
    }
}
