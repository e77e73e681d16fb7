package io.bidlake.rules;

import static io.bidlake.schemas.Dataset.CLICKS;
import static io.bidlake.schemas.Dataset.CONVERSIONS;
import static io.bidlake.schemas.Dataset.IMPRESSIONS;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Refund;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import io.bidlake.settings.BillingPolicy;
import io.bidlake.settings.ExchangeRates;
import io.bidlake.settings.terms.PartyTerms;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Rows in memory, for the rules to settle. */
final class Lake {
    static final long START = Instant.parse("2030-01-10T12:00:00Z").toEpochMilli();
    static final int HOUR = 3_600;

    private static final List<Dataset> NOTICES = List.of(IMPRESSIONS, CLICKS, CONVERSIONS, Dataset.TRACKING_EVENTS);
    private static final Map<Dataset, RowLayout> LAYOUTS = Arrays.stream(Dataset.values())
            .collect(Collectors.toMap(dataset -> dataset, dataset -> new RowLayout(dataset, 0, dataset.schema())));

    RuleBook rules = new RuleBook(
            BillingPolicy.DEFAULT,
            ExchangeRates.parse("date,currency,usd_rate\n2030-01-01,EUR,1.1\n2030-01-11,EUR,1.2\n"),
            Duration.ofHours(24),
            PartyTerms.NONE);

    private long arrivals;
    boolean hasLostFacts;
    Function<Row, Standing> standings = row -> Standing.NONE;
    final List<Review.Change> changes = new ArrayList<>();
    private final Map<RowKey, Row> rows = new LinkedHashMap<>();

    /** As the job writes it when it has no parent. The values are such as {@code a=1 b=x}. Arrivals count up. */
    static Row event(long arrival, long second, Dataset dataset, String values) {
        Row row = LAYOUTS.get(dataset)
                .newRow()
                .set(Column.EVENT_TIMESTAMP, START + second * 1_000)
                .set(Column.RECEIVED_AT, START + arrival)
                .set(Column.SOURCE_PARTITION, 0)
                .set(Column.SOURCE_OFFSET, arrival)
                .set(Column.WARNINGS, List.of());
        Stream.of(Column.IS_TEST, Column.IS_BOT, Column.IS_AUDIT, Column.IS_MATCHED)
                .filter(row::has)
                .forEach(flag -> row.set(flag, false));
        for (String pair : values.strip().split(" +")) {
            String name = pair.substring(0, pair.indexOf('='));
            String text = pair.substring(name.length() + 1);
            row.set(
                    Column.named(name),
                    name.matches("(is|has)_.*")
                            ? Boolean.valueOf(text)
                            : name.matches(".*(price|multiplier|cost|amount)")
                                    ? new BigDecimal(text).setScale(6)
                                    : text);
        }
        if (dataset == CONVERSIONS) {
            row.set(Column.ATTRIBUTION, "ORGANIC").set(Column.CLICK_ID, row.get(Column.NAMED_CLICK_ID));
        }
        if (row.has(Column.HAS_BILLABLE_IMPRESSION) && AuctionMatch.followsImpression(row)) {
            row.set(Column.HAS_BILLABLE_IMPRESSION, false);
        }
        if (NOTICES.contains(dataset)) {
            new OwnColumns(dataset).record(row, false);
            Pricing.price(row, ExchangeRates.NONE, "USD");
        }
        return row;
    }

    Lake at(long second, Dataset dataset, String values) {
        return add(List.of(event(arrivals++, second, dataset, values)));
    }

    Lake add(Collection<Row> events) {
        events.forEach(event -> rows.put(RowKey.of(event), event));
        return this;
    }

    Lake remove(Predicate<Row> gone) {
        rows.values().removeIf(gone);
        return this;
    }

    /** One computation over everything. Gives the number of rows that it has changed. */
    int settle() {
        return NOTICES.stream()
                .mapToInt(table -> review(table, row -> true, row -> true, Long.MIN_VALUE)
                        .changes()
                        .size())
                .sum();
    }

    /** Takes only the rows that share an id with what has changed, in so many parts, and sees only those in reach of them. Gives those that it has rewritten. */
    List<Row> settleAround(Collection<Row> arrivals, Duration reach, int parts) {
        List<Row> changed = new ArrayList<>(arrivals);
        List<Row> rewritten = new ArrayList<>();
        Set<Long> looseEnds = Set.of();
        do {
            Set<Long> times = looseEnds;
            looseEnds = new HashSet<>();
            for (Dataset table : NOTICES) {
                Set<Object> ids = changed.stream().flatMap(Lake::ids).collect(Collectors.toSet());
                for (int part = 0; part < parts; part++) {
                    long remainder = part;
                    Predicate<Row> isAffected = row -> row.dataset() == table
                            && RowKey.of(row).offset() % parts == remainder
                            && (times.stream().anyMatch(time -> Math.abs(time - row.eventTime()) <= 60_000)
                                    || ids(row).anyMatch(ids::contains));
                    long[] affected = rows.values().stream()
                            .filter(isAffected)
                            .mapToLong(Row::eventTime)
                            .toArray();
                    Review.Outcome outcome = review(
                            table,
                            isAffected,
                            row -> (table == CONVERSIONS && row.dataset() == CLICKS)
                                    || (row.dataset() == table && !reach.equals(Candidates.NEAR))
                                    || Arrays.stream(affected)
                                            .anyMatch(time -> Math.abs(time - row.eventTime()) <= reach.toMillis()),
                            reach.equals(rules.policy().joinWindow()) ? Long.MIN_VALUE : Long.MAX_VALUE);
                    outcome.changes().forEach(change -> {
                        changed.add(change.after());
                        rewritten.add(change.after());
                    });
                    looseEnds.addAll(outcome.looseEnds());
                }
            }
            changed.clear();
        } while (!looseEnds.isEmpty());
        return rewritten;
    }

    private static Stream<Object> ids(Row row) {
        return Stream.of(
                        Column.REQUEST_ID,
                        Column.IMPRESSION_ID,
                        Column.CLICK_ID,
                        Column.NAMED_CLICK_ID,
                        Column.CONVERSION_ID,
                        Column.REFUND_OF,
                        Column.EVENT_ID,
                        Column.USER_ID)
                .flatMap(column -> Stream.ofNullable(row.get(column)));
    }

    private Review.Outcome review(Dataset table, Predicate<Row> isAffected, Predicate<Row> isSeen, long completeSince) {
        Review.Outcome others = review(table, false, isAffected, isSeen, completeSince);
        Review.Outcome refunds = review(table, true, isAffected, isSeen, completeSince);
        return new Review.Outcome(
                Stream.concat(others.changes().stream(), refunds.changes().stream())
                        .toList(),
                Stream.concat(others.looseEnds().stream(), refunds.looseEnds().stream())
                        .toList());
    }

    private Review.Outcome review(
            Dataset table, boolean ofRefunds, Predicate<Row> isAffected, Predicate<Row> isSeen, long completeSince) {
        Review review = new Review(rules, standings);
        Predicate<Row> isReviewed =
                row -> row.dataset() == table && Refund.is(row) == ofRefunds && isAffected.test(row);
        if (rows.values().stream().noneMatch(isReviewed)) {
            return new Review.Outcome(List.of(), List.of());
        }
        List<Row> seen =
                rows.values().stream().filter(isReviewed.negate().and(isSeen)).toList();
        rows.values().stream().filter(isReviewed).forEach(review::add);
        seen.stream()
                .filter(row ->
                        ofRefunds ? row.dataset() == table : row.dataset().ordinal() < table.ordinal())
                .forEach(review::addParent);
        seen.stream().filter(row -> row.dataset() == table).forEach(review::addSibling);
        Review.Outcome outcome =
                review.judge(new Review.Sight(completeSince, completeSince == Long.MIN_VALUE && !hasLostFacts));
        add(outcome.changes().stream().map(Review.Change::after).toList());
        changes.addAll(outcome.changes());
        return outcome;
    }

    /** Each row of the table as those columns' values, between bars, in the order of arrival. */
    List<String> lines(Dataset table, String... columns) {
        return rows.values().stream()
                .filter(row -> row.dataset() == table)
                .sorted((one, other) -> RowKey.BY_ARRIVAL.compare(RowKey.of(one), RowKey.of(other)))
                .map(row -> Arrays.stream(columns)
                        .map(column -> text(row.get(Column.named(column))))
                        .collect(Collectors.joining("|")))
                .toList();
    }

    private static String text(Object value) {
        if (value instanceof List<?> items) {
            return items.stream().map(String::valueOf).sorted().toList().toString();
        }
        return value instanceof BigDecimal number ? number.stripTrailingZeros().toPlainString() : String.valueOf(value);
    }
}
