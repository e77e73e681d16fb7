package io.bidlake.books.charges;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.schemas.Dataset;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A line of a statement. Its counts and its amount are of what is billable, and the amount is its quantity times its unit
 * price, rounded to the currency's minor unit.
 *
 * @param unbillable what the amount leaves out
 */
public record Line(
        String period,
        PartyType partyType,
        String partyId,
        @Nullable String campaignId,
        Kind kind,
        String forPeriod,
        long impressions,
        long clicks,
        long conversions,
        BigDecimal amountUsd,
        BigDecimal amount,
        String currency,
        Map<Unbillable, BigDecimal> unbillable,
        Item item,
        BigDecimal quantity,
        BigDecimal unitPrice,
        @Nullable String note) {
    /** As a statement has them. */
    public static final Comparator<Line> IN_ORDER = Comparator.comparing(Line::forPeriod)
            .thenComparing(line -> line.campaignId == null && !line.item.isForEvents())
            .thenComparing(Line::campaignId, Comparator.nullsLast(Comparator.naturalOrder()))
            .thenComparing(Line::item)
            .thenComparing(Line::unitPrice)
            .thenComparing(Line::note, Comparator.nullsLast(Comparator.naturalOrder()));

    static final int QUANTITY_SCALE = 6;

    /** Tables store these names. */
    public enum Kind {
        CHARGE,
        ADJUSTMENT
    }

    /** Stored lines from before there were terms have no item, quantity or unit price. */
    public Line {
        int places = CurrencyCodes.placesOf(currency);
        boolean hasUnitPrice = unitPrice != null;
        amountUsd = plain(amountUsd, 0);
        amount = plain(amount, places);
        unbillable = new TreeMap<>(unbillable);
        unbillable.replaceAll((reason, part) -> plain(part, places));
        item = requireNonNullElse(item, Item.MEDIA);
        quantity = hasUnitPrice ? plain(quantity, 0) : signOf(amount);
        unitPrice = plain(hasUnitPrice ? unitPrice : amount.abs(), places);
    }

    /** An item without a unit price is one unit of its amount, or minus one. */
    private static BigDecimal signOf(BigDecimal amount) {
        return BigDecimal.valueOf(amount.signum() < 0 ? -1 : 1);
    }

    /** With no more zeros at its end than those places take. */
    private static BigDecimal plain(BigDecimal number, int places) {
        return number.setScale(Math.max(places, number.stripTrailingZeros().scale()), RoundingMode.UNNECESSARY);
    }

    public Party party() {
        return new Party(partyType, partyId);
    }

    /** The lines that a party's entries make. Each is rounded once, here. An adjustment needs a billable change. */
    public static List<Line> of(Party party, List<Entry> entries) {
        Map<List<?>, List<Entry>> byLine = new LinkedHashMap<>();
        for (Entry entry : entries) {
            Entry.Key key = entry.key();
            byLine.computeIfAbsent(
                            Arrays.asList(
                                    entry.period(),
                                    key.forPeriod(),
                                    key.campaignId(),
                                    key.currency(),
                                    key.item(),
                                    key.unitPrice(),
                                    key.note()),
                            unused -> new ArrayList<>())
                    .add(entry);
        }
        return byLine.values().stream()
                .map(some -> sum(party, some))
                .filter(line -> line.kind == Kind.CHARGE
                        || line.impressions != 0
                        || line.clicks != 0
                        || line.conversions != 0
                        || line.amountUsd.signum() != 0
                        || line.amount.signum() != 0)
                .sorted(IN_ORDER)
                .toList();
    }

    private static Line sum(Party party, List<Entry> entries) {
        Entry.Key key = entries.get(0).key();
        String period = entries.get(0).period();
        List<Entry> billable = entries.stream().filter(Entry::isBillable).toList();
        Function<Function<Entry, BigDecimal>, BigDecimal> sum =
                part -> billable.stream().map(part).reduce(BigDecimal.ZERO, BigDecimal::add);
        Function<Dataset, Long> count = dataset ->
                billable.stream().mapToLong(entry -> entry.eventsOf(dataset)).sum();
        BigDecimal quantity = sum.apply(Entry::quantity).setScale(QUANTITY_SCALE, RoundingMode.HALF_UP);
        BigDecimal amount = CurrencyCodes.inMinorUnits(
                key.unitPrice() == null ? sum.apply(Entry::amount) : quantity.multiply(key.unitPrice()),
                key.currency());
        Map<Unbillable, BigDecimal> unbillable = new EnumMap<>(Unbillable.class);
        entries.stream()
                .filter(entry -> !entry.isBillable())
                .forEach(entry -> unbillable.merge(entry.key().unbillableReason(), entry.amount(), BigDecimal::add));
        unbillable.replaceAll((reason, part) -> CurrencyCodes.inMinorUnits(part, key.currency()));
        return new Line(
                period,
                party.type(),
                party.id(),
                key.campaignId(),
                period.equals(key.forPeriod()) ? Kind.CHARGE : Kind.ADJUSTMENT,
                key.forPeriod(),
                count.apply(Dataset.IMPRESSIONS),
                count.apply(Dataset.CLICKS),
                count.apply(Dataset.CONVERSIONS),
                sum.apply(Entry::amountUsd),
                amount,
                key.currency(),
                unbillable,
                key.item(),
                key.unitPrice() == null ? signOf(amount) : quantity,
                requireNonNullElse(key.unitPrice(), amount.abs()),
                key.note());
    }

    /** What it is for, as a customer reads it. It names neither the campaign nor the month. */
    public String description() {
        return switch (item) {
            case MEDIA -> "Media";
            case IMPRESSIONS, VIEWABLE_IMPRESSIONS ->
                (item == Item.IMPRESSIONS ? "Impressions, at " : "Viewable impressions, at ")
                        + plain(unitPrice.movePointRight(3), CurrencyCodes.placesOf(currency))
                                .toPlainString() + " per thousand";
            case CLICKS -> "Clicks";
            case COMPLETED_VIEWS -> "Completed views";
            case CONVERSIONS -> "Conversions";
            case REVENUE_SHARE -> plain(unitPrice.movePointRight(2), 0).toPlainString() + "% of orders, less refunds";
            case FEE -> "Monthly fee";
            case MINIMUM -> "Top-up to the monthly minimum";
            case OVERDELIVERY -> "Delivered above the cap";
            case MANUAL -> requireNonNullElse(note, "");
        };
    }
}
