package io.bidlake.books;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/**
 * What in the facts stands against closing a month.
 *
 * @param firm those that must be mended, each with its way out
 * @param acceptable those that the user may close over
 * @param remarks what stands against nothing, but should be known
 */
record Objections(List<String> firm, List<String> acceptable, List<String> remarks) {
    static Objections to(Period period, boolean isFirst, Valuation valuation) {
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

        List<String> acceptable = new ArrayList<>();
        List<Valuation.Batch> unpriced =
                batches.stream().filter(batch -> batch.unpriced() > 0).toList();
        if (!unpriced.isEmpty()) {
            acceptable.add("Unpriced: " + events(sum(unpriced, Valuation.Batch::unpriced)) + ", for want of "
                    + unpriced.stream()
                            .map(batch ->
                                    batch.currency() == null ? "a price" : "a price or a rate in " + batch.currency())
                            .distinct()
                            .sorted()
                            .collect(Collectors.joining(", or "))
                    + ".");
        }
        long ownerless = sum(batches, Valuation.Batch::ownerless);
        if (ownerless > 0) {
            acceptable.add("No advertiser: " + events(ownerless) + ", with "
                    + dollars(batches, Valuation.Batch::ownerlessSpend) + " USD of spend.");
        }
        String unowed = dollars(batches, Valuation.Batch::spendWithoutPublisher);
        return new Objections(
                firm,
                acceptable,
                unowed.equals("0")
                        ? List.of()
                        : List.of(unowed + " USD of spend has no publisher, so no share of it is owed."));
    }

    private static String events(long count) {
        return count + (count == 1 ? " event" : " events");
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
