package io.bidlake.books;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.DeletedDays;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.rules.RuleBook;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.PartyTerms;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.Profile;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/** What the facts of some months, up to a time, come to by today's terms and rates. */
final class Valuation {
    /** The events of a month, a UTC day, a currency and a rate. All but the held ones are billable. */
    record Batch(
            YearMonth month,
            LocalDate day,
            @Nullable String currency,
            @Nullable BigDecimal rate,
            long events,

            long unpriced,
            long ownerless,
            long ownerlessConversions,
            BigDecimal ownerlessSpend,
            BigDecimal spendWithoutPublisher,
            long held,
            BigDecimal heldSpend,
            Recent recent) {}

    /** Of the billable ones, those that were received since the last closing. */
    record Recent(long events, long unpriced, long ownerless, BigDecimal ownerlessSpend) {}

    private final List<Period> periods;
    private final Instant until;
    private final PartyTerms terms;
    private final RuleBook rules;
    private final ExchangeRates rates;
    private final List<Batch> batches = new ArrayList<>();

    /** The periods are all of the books', oldest first. */
    Valuation(Profile profile, Sql sql, List<Period> periods, Instant until) {
        this.periods = periods;
        this.until = until;
        this.terms =
                BillingSetup.read(profile, "books.terms", PartyTerms::parse).orElse(PartyTerms.NONE);
        this.rules = BillingSetup.of(profile);
        this.rates = profile.file("job.rates")
                        .filter(file -> file.endsWith("example-rates.csv"))
                        .isPresent()
                ? ExchangeRates.NONE
                : rules.knownRates();
        sql.forEachRow(
                Query.file("books/survey").with("events", events()).with("period", lastMonth()),
                row -> batches.add(new Batch(
                        YearMonth.parse(String.valueOf(row.get(0))),
                        LocalDate.parse(String.valueOf(row.get(1))),
                        (String) row.get(2),
                        (BigDecimal) row.get(3),
                        (Long) requireNonNull(row.get(4)),
                        (Long) requireNonNull(row.get(5)),
                        (Long) requireNonNull(row.get(6)),
                        (Long) requireNonNull(row.get(7)),
                        (BigDecimal) requireNonNull(row.get(8)),
                        (BigDecimal) requireNonNull(row.get(9)),
                        (Long) requireNonNull(row.get(10)),
                        (BigDecimal) requireNonNull(row.get(11)),
                        new Recent(
                                (Long) requireNonNull(row.get(12)),
                                (Long) requireNonNull(row.get(13)),
                                (Long) requireNonNull(row.get(14)),
                                (BigDecimal) requireNonNull(row.get(15))))));
    }

    private YearMonth lastMonth() {
        return periods.get(periods.size() - 1).month();
    }

    /** Those with billable events, oldest first. */
    List<Batch> billable() {
        return batches.stream().filter(batch -> batch.events() > 0).toList();
    }

    Doubts doubts(Catalog catalog) {
        return Doubts.in(batches, this::isStale, new DeletedDays(Landings.stored(catalog)).end());
    }

    List<Batch> all() {
        return batches;
    }

    RuleBook rules() {
        return rules;
    }

    boolean isStale(@Nullable String currency, LocalDate day) {
        return currency != null && rates.isStale(currency, startOf(day));
    }

    /** For each currency that those entries are billed in, the first day that has only a stale rate. */
    Map<String, LocalDate> staleRates(Sql sql, Query unbooked) {
        Map<String, LocalDate> stale = new TreeMap<>();
        if (terms.currencies()
                .anyMatch(currency -> batches.stream().anyMatch(batch -> isStale(currency, batch.day())))) {
            sql.forEachRow(
                    Query.of(
                                    "SELECT DISTINCT currency, to_iso8601(day) FROM (:unbooked) WHERE unbillable_reason IS NULL ORDER BY 2")
                            .with("unbooked", unbooked),
                    row -> {
                        LocalDate day = LocalDate.parse(String.valueOf(row.get(1)));
                        if (isStale((String) row.get(0), day)) {
                            stale.putIfAbsent(String.valueOf(row.get(0)), day);
                        }
                    });
        }
        return stale;
    }

    private static long startOf(LocalDate day) {
        return day.atStartOfDay(ZoneOffset.UTC).toInstant().toEpochMilli();
    }

    /** From the user's own file. */
    @Nullable
    BigDecimal rate(String currency, LocalDate day) {
        return rates.at(currency, startOf(day));
    }

    Query events() {
        List<Query> newestFirst = new ArrayList<>(List.of(
                Query.of("ARRAY[NULL, :zone]").with("zone", periods.get(0).zoneName())));
        periods.forEach(period -> newestFirst.add(
                0,
                Query.of("if(event_timestamp >= :start, ARRAY[:month, :zone])")
                        .with("start", period.start())
                        .with("month", period.month())
                        .with("zone", period.zoneName())));
        return Query.file("books/events")
                .with("months", newestFirst)
                .with("books_start", periods.get(0).booksStart())
                .with("until", until);
    }

    /** What those entries of the ledger lack, as entries of the last period. */
    Query unbooked(Query entries) {
        Map<String, String> listed = new TreeMap<>();
        batches.stream()
                .map(Batch::day)
                .distinct()
                .forEach(day -> terms.currencies()
                        .forEach(currency -> Optional.ofNullable(rate(currency, day))
                                .ifPresent(rate -> listed.put(
                                        day + currency,
                                        rate.stripTrailingZeros().toPlainString()))));
        return Query.file("books/unbooked")
                .with("events", events())
                .with("entries", entries)
                .with(
                        "terms",
                        PlainJson.write(terms.all().stream()
                                .map(term -> Stream.of(
                                                term.type(),
                                                term.party(),
                                                term.from(),
                                                term.until(),
                                                term.currency(),
                                                term.share())
                                        .map(value -> Objects.toString(value, null))
                                        .toList())
                                .toList()))
                .with("rates", PlainJson.write(listed))
                .with("period", lastMonth())
                .with("until", until);
    }
}
