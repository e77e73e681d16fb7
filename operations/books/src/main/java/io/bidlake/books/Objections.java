package io.bidlake.books;

import static io.bidlake.services.Numerals.events;

import io.bidlake.lake.Acceptable;
import io.bidlake.lake.settle.RejectedMoney;
import io.bidlake.schemas.RejectReason;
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
    static Objections to(
            Period period,
            boolean isFirst,
            Valuation valuation,
            Doubts unnamed,
            List<RejectedMoney> rejected,
            Map<String, LocalDate> staleRates) {
        List<Valuation.Batch> batches = valuation.billable();
        List<String> firm = new ArrayList<>();
        if (isFirst && !batches.isEmpty() && batches.get(0).month().isBefore(period.month())) {
            long older = sum(
                    batches.stream()
                            .filter(batch -> batch.month().isBefore(period.month()))
                            .toList(),
                    Valuation.Batch::events);
            firm.add("Months close in order, and earlier ones have " + events(older) + " to bill. Close "
                    + batches.get(0).month() + " first, or start the books with " + period.month() + " by --first.");
        }
        if (isFirst && batches.isEmpty() && period.booksStart().equals(Instant.EPOCH)) {
            firm.add(
                    "It has no billable event, and every later month would have to be closed in turn. If that is meant, give --first.");
        }
        batches.stream()
                .filter(batch -> !hasOwnRate(batch, valuation))
                .collect(Collectors.groupingBy(
                        batch -> String.valueOf(batch.currency()), TreeMap::new, Collectors.toList()))
                .forEach((currency, mispriced) ->
                        firm.add("Priced from the example rates, or by a rate that your file lacks: "
                                + events(sum(mispriced, Valuation.Batch::events)) + " in " + currency + ", from "
                                + mispriced.get(0).day()
                                + " on. Put the rates in config/rates.csv, or in the profile's job.rates."));

        List<String> remarks = new ArrayList<>();
        String unowed = dollars(batches, Valuation.Batch::spendWithoutPublisher);
        if (!unowed.equals("0")) {
            remarks.add(unowed + " USD of spend has no publisher, so no share of it is owed.");
        }
        long held = sum(valuation.all(), Valuation.Batch::held);
        if (held > 0) {
            remarks.add("Held: " + events(held) + ", with " + dollars(valuation.all(), Valuation.Batch::heldSpend)
                    + " USD of spend, of days whose facts are deleted. If they are new, ./bidlake release bills them.");
        }
        return new Objections(firm, acceptable(valuation, unnamed, rejected, staleRates), remarks);
    }

    private static Map<Acceptable, String> acceptable(
            Valuation valuation, Doubts unnamed, List<RejectedMoney> rejected, Map<String, LocalDate> staleTerms) {
        List<Valuation.Batch> batches = valuation.billable();
        Map<Acceptable, String> acceptable = new EnumMap<>(Acceptable.class);
        List<Valuation.Batch> unpriced = batches.stream()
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
                                            + " in all, no click in the attribution window of "
                                            + valuation
                                                    .rules()
                                                    .attributionReach()
                                                    .toHours() + " h names one.")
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
                .filter(batch -> unnamed.of(batch).stale() > 0 && valuation.isStale(batch.currency(), batch.day()))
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

    private static String dollars(List<Valuation.Batch> batches, Function<Valuation.Batch, BigDecimal> amount) {
        return batches.stream()
                .map(amount)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static boolean hasOwnRate(Valuation.Batch batch, Valuation valuation) {
        if (batch.currency() == null || batch.rate() == null) {
            return true;
        }
        BigDecimal listed = valuation.rate(batch.currency(), batch.day());
        return listed != null && listed.compareTo(batch.rate()) == 0;
    }

    private static long sum(List<Valuation.Batch> batches, ToLongFunction<Valuation.Batch> count) {
        return batches.stream().mapToLong(count).sum();
    }
}
