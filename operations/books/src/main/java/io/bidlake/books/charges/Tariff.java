package io.bidlake.books.charges;

import io.bidlake.services.Failure;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.terms.Agreement;
import io.bidlake.settings.terms.Clause;
import io.bidlake.settings.terms.PartyTerms;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Prices one party's events. */
public record Tariff(Party party, PartyTerms terms, ExchangeRates rates) {
    private static final Map<Item, Clause> CLAUSES = Map.of(
            Item.IMPRESSIONS, Clause.CPM,
            Item.VIEWABLE_IMPRESSIONS, Clause.VCPM,
            Item.CLICKS, Clause.CPC,
            Item.COMPLETED_VIEWS, Clause.CPCV,
            Item.CONVERSIONS, Clause.CPA,
            Item.REVENUE_SHARE, Clause.REVENUE_SHARE);

    /** An entry for each item that applies, in the period in which the events happened. */
    public List<Entry> price(Usage usage) {
        Agreement agreed = terms.on(party, usage.campaignId(), usage.termsDate());
        Item own = usage.item();
        Map<Item, BigDecimal> prices = unitPrices(agreed);
        boolean isView = own == Item.VIEWABLE_IMPRESSIONS || own == Item.COMPLETED_VIEWS;
        if (isView && !prices.containsKey(own)) {
            return List.of();
        }
        BigDecimal factor = isView ? null : agreed.spendFactor();
        // A statement counts free events too, on a line that it has anyway.
        Item counting = factor != null
                ? Item.MEDIA
                : prices.containsKey(own) ? own : prices.keySet().iterator().next();

        List<Entry> entries = new ArrayList<>();
        if (factor != null) {
            boolean counts = own != Item.CONVERSIONS || usage.isAttributed() || !agreed.hasAttributionWindow();
            entries.add(media(usage, agreed, counts ? factor : BigDecimal.ZERO));
        }
        prices.forEach((item, price) -> {
            BigDecimal quantity = quantity(item, own, usage, agreed.currency());
            if (item == counting || quantity.signum() != 0) {
                BigDecimal amount = kept(quantity.multiply(price));
                entries.add(new Entry(
                        usage.forPeriod(),
                        key(usage, agreed, item, price),
                        item == counting ? usage.events() : 0,
                        quantity,
                        inDollars(amount, agreed.currency(), usage.day()),
                        amount));
            }
        });
        return entries;
    }

    private static Map<Item, BigDecimal> unitPrices(Agreement agreed) {
        Map<Item, BigDecimal> prices = new EnumMap<>(Item.class);
        CLAUSES.forEach((item, clause) -> Optional.ofNullable(agreed.get(clause))
                .map(price -> clause == Clause.CPM || clause == Clause.VCPM ? price.movePointLeft(3) : price)
                .ifPresent(price -> prices.put(item, price)));
        return prices;
    }

    private BigDecimal quantity(Item item, Item own, Usage usage, String currency) {
        if (item != Item.CONVERSIONS && item != Item.REVENUE_SHARE) {
            return BigDecimal.valueOf(item == own ? usage.events() : 0);
        } else if (!usage.isAttributed()) {
            return BigDecimal.ZERO;
        } else if (item == Item.CONVERSIONS) {
            return BigDecimal.valueOf(usage.sales());
        }
        return currency.equals(usage.revenueCurrency())
                ? usage.revenue()
                : fromDollars(usage.revenueUsd(), currency, usage.revenueDay());
    }

    /** What was bought in the party's own currency is billed at that price, and not through dollars. */
    private Entry media(Usage usage, Agreement agreed, BigDecimal factor) {
        BigDecimal dollars = kept(usage.spendUsd().multiply(factor));
        BigDecimal amount = usage.costPerMille() != null
                        && usage.spendUsd().signum() != 0
                        && agreed.currency().equals(usage.costCurrency())
                        && !agreed.currency().equals("USD")
                ? kept(kept(usage.costPerMille().multiply(factor)).movePointLeft(3))
                : fromDollars(dollars, agreed.currency(), usage.day());
        return new Entry(
                usage.forPeriod(),
                key(usage, agreed, Item.MEDIA, null),
                usage.events(),
                BigDecimal.ZERO,
                dollars,
                amount);
    }

    private Entry.Key key(Usage usage, Agreement agreed, Item item, @Nullable BigDecimal unitPrice) {
        return new Entry.Key(
                usage.forPeriod(),
                usage.tableName(),
                usage.day(),
                usage.isRefund() ? usage.termsDate() : Entry.Key.within(usage.forPeriod(), usage.termsDate()),
                party.type() == PartyType.ADVERTISER || agreed.isOfCampaign() ? usage.campaignId() : null,
                agreed.currency(),
                usage.unbillableReason(),
                item,
                unitPrice,
                null);
    }

    /** An entry that no event stands behind. */
    public Entry entry(Entry.Key key, BigDecimal quantity, BigDecimal amount) {
        return new Entry(key.forPeriod(), key, 0, quantity, inDollars(amount, key.currency(), key.day()), amount);
    }

    private BigDecimal inDollars(BigDecimal amount, String currency, LocalDate day) {
        return amount.signum() == 0 ? amount : kept(amount.multiply(rate(currency, day)));
    }

    private BigDecimal fromDollars(BigDecimal dollars, String currency, LocalDate day) {
        return dollars.signum() == 0 ? dollars : dollars.divide(rate(currency, day), Entry.SCALE, RoundingMode.HALF_UP);
    }

    private BigDecimal rate(String currency, LocalDate day) {
        BigDecimal rate =
                rates.at(currency, day.atStartOfDay(ZoneOffset.UTC).toInstant().toEpochMilli());
        if (rate == null) {
            throw new Failure(party.id() + " is billed in " + currency + ", which has no rate for " + day
                    + ". Add one to your own rates file.");
        }
        return rate;
    }

    private static BigDecimal kept(BigDecimal exact) {
        return exact.setScale(Entry.SCALE, RoundingMode.HALF_UP);
    }
}
