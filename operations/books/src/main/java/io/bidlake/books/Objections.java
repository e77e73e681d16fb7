package io.bidlake.books;

import static io.bidlake.services.Numerals.events;

import io.bidlake.lake.Acceptable;
import io.bidlake.lake.settle.RejectedMoney;
import io.bidlake.schemas.RejectReason;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.terms.Clause;
import io.bidlake.settings.terms.PartyTerms;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/**
 * What in the facts stands against closing a month.
 *
 * @param firm those that must be mended, each with its way out
 * @param acceptable those that the user may close over, each with its way out
 * @param remarks what stands against nothing, but should be known
 */
record Objections(List<String> firm, Map<Acceptable, String> acceptable, List<String> remarks) {
    private static final int MOST_NAMED = 20;

    static Objections to(
            Period period,
            boolean isFirst,
            Survey survey,
            Doubts unnamed,
            List<RejectedMoney> rejected,
            Map<String, LocalDate> staleRates) {
        List<Survey.Batch> batches = survey.billable();
        List<String> firm = new ArrayList<>();
        if (isFirst && !batches.isEmpty() && batches.get(0).month().isBefore(period.month())) {
            long older = sum(
                    batches.stream()
                            .filter(batch -> batch.month().isBefore(period.month()))
                            .toList(),
                    Survey.Batch::events);
            firm.add("Months close in order, and earlier ones have " + events(older) + " to bill. Close "
                    + batches.get(0).month() + " first, or start the books with " + period.month() + " by --first.");
        }
        if (isFirst && batches.isEmpty() && period.booksStart().equals(Instant.EPOCH)) {
            firm.add(
                    "It has no billable event, and every later month would have to be closed in turn. If that is meant, give --first.");
        }
        batches.stream()
                .filter(batch -> !hasOwnRate(batch, survey))
                .collect(Collectors.groupingBy(
                        batch -> String.valueOf(batch.currency()), TreeMap::new, Collectors.toList()))
                .forEach((currency, mispriced) ->
                        firm.add("Priced from the example rates, or by a rate that your file lacks: "
                                + events(sum(mispriced, Survey.Batch::events)) + " in " + currency + ", from "
                                + mispriced.get(0).day()
                                + " on. Put the rates in config/rates.csv, or in the profile's job.rates."));

        List<String> remarks = new ArrayList<>();
        String unowed = dollars(batches, Survey.Batch::spendWithoutPublisher);
        if (!unowed.equals("0")) {
            remarks.add(unowed + " USD of spend has no publisher, so no share of it is owed.");
        }
        long held = sum(survey.all(), Survey.Batch::held);
        if (held > 0) {
            remarks.add("Held: " + events(held) + ", with " + dollars(survey.all(), Survey.Batch::heldSpend)
                    + " USD of spend, of days whose facts are deleted. If they are new, ./bidlake release bills them.");
        }
        long refunds = sum(batches, Survey.Batch::refundsWithoutOrder);
        if (refunds > 0
                && (survey.rules().terms().anyHas(Clause.CPA)
                        || survey.rules().terms().anyHas(Clause.REVENUE_SHARE))) {
            remarks.add("Refunds of no stored order, which take nothing back: " + events(refunds)
                    + ". Send their orders, or credit them with ./bidlake adjust.");
        }
        long views = sum(survey.all(), Survey.Batch::viewsWithoutImpression);
        if (views > 0) {
            remarks.add("Views of no billable impression, which are not charged: " + events(views) + ".");
        }
        return new Objections(firm, acceptable(survey, unnamed, rejected, staleRates), remarks);
    }

    /** Most who buy on exchanges pay no publisher themselves, so one without terms stands against nothing. */
    void addLackingDetails(List<Party> parties, PartyTerms terms) {
        parties.stream()
                .collect(Collectors.groupingBy(
                        party -> party.type() == PartyType.ADVERTISER || terms.hasLinesFor(party)))
                .forEach((isAgreed, some) -> {
                    String names = "No details in parties.csv, and so no invoice: "
                            + some.stream()
                                    .limit(MOST_NAMED)
                                    .map(Party::toString)
                                    .collect(Collectors.joining(", "))
                            + (some.size() > MOST_NAMED ? " and " + (some.size() - MOST_NAMED) + " more." : ".");
                    if (isAgreed) {
                        acceptable.put(Acceptable.NO_DETAILS, names + " Add them, now or later.");
                    } else {
                        remarks.add(names);
                    }
                });
    }

    private static Map<Acceptable, String> acceptable(
            Survey survey, Doubts unnamed, List<RejectedMoney> rejected, Map<String, LocalDate> staleTerms) {
        List<Survey.Batch> batches = survey.billable();
        Map<Acceptable, String> acceptable = new EnumMap<>(Acceptable.class);
        List<Survey.Batch> unpriced = batches.stream()
                .filter(batch -> batch.unpriced() > 0 && unnamed.of(batch).unpriced() > 0)
                .toList();
        if (!unpriced.isEmpty()) {
            acceptable.put(
                    Acceptable.UNPRICED,
                    "Unpriced: " + events(unnamed.total().unpriced()) + ", for want of "
                            + unpriced.stream()
                                    .map(batch -> batch.currency() == null
                                            ? "a price"
                                            : "a price or a rate in " + batch.currency())
                                    .distinct()
                                    .sorted()
                                    .collect(Collectors.joining(", or "))
                            + ". Supply the rates, or void them.");
        }
        long ownerless = unnamed.total().ownerless();
        long conversions = Math.min(
                ownerless, sum(batches, batch -> unnamed.of(batch).ownerless() > 0 ? batch.ownerlessConversions() : 0));
        if (ownerless > 0) {
            acceptable.put(
                    Acceptable.NO_ADVERTISER,
                    "No advertiser: " + events(ownerless) + ", with "
                            + unnamed.total()
                                    .ownerlessSpend()
                                    .stripTrailingZeros()
                                    .toPlainString() + " USD of spend."
                            + (conversions == 0
                                    ? ""
                                    : " For the conversions among them, " + conversions
                                            + " in all, no click in the attribution window names one.")
                            + (conversions == ownerless ? "" : " Supply the bids, or void them."));
        }
        String lost = rejected.stream()
                .filter(some -> !some.reason().equals(RejectReason.DUPLICATE.name()))
                .map(some -> events(some.events()) + " as " + some.reason() + ", with "
                        + some.spend().toPlainString() + " USD of spend"
                        + (some.unpriced() == 0 ? "" : " and " + some.unpriced() + " unpriced"))
                .collect(Collectors.joining("; "));
        if (!lost.isEmpty()) {
            acceptable.put(Acceptable.REJECTED, "Rejected: " + lost + ". ./bidlake replay sends them again.");
        }
        Map<String, LocalDate> staleRates = new TreeMap<>(staleTerms);
        batches.stream()
                .filter(batch -> unnamed.of(batch).stale() > 0 && survey.isStale(batch.currency(), batch.day()))
                .forEach(batch -> staleRates.merge(
                        String.valueOf(batch.currency()),
                        batch.day(),
                        BinaryOperator.minBy(Comparator.naturalOrder())));
        if (!staleRates.isEmpty()) {
            acceptable.put(
                    Acceptable.STALE_RATES,
                    staleRates.entrySet().stream()
                            .map(first -> first.getKey() + " from " + first.getValue())
                            .collect(Collectors.joining(
                                    ", ",
                                    "Stale rates: the series had stopped over a week before, for ",
                                    " on. Renew the rates file.")));
        }
        return acceptable;
    }

    private static String dollars(List<Survey.Batch> batches, Function<Survey.Batch, BigDecimal> amount) {
        return batches.stream()
                .map(amount)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static boolean hasOwnRate(Survey.Batch batch, Survey survey) {
        if (batch.currency() == null || batch.rate() == null) {
            return true;
        }
        BigDecimal listed = survey.rate(batch.currency(), batch.day());
        return listed != null && listed.compareTo(batch.rate()) == 0;
    }

    private static long sum(List<Survey.Batch> batches, ToLongFunction<Survey.Batch> count) {
        return batches.stream().mapToLong(count).sum();
    }
}
