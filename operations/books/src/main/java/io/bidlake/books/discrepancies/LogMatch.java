package io.bidlake.books.discrepancies;

import io.bidlake.books.discrepancies.Comparison.Sides;
import io.bidlake.lake.TimeRange;
import io.bidlake.schemas.rows.Column;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Matches a partner's log with our impressions by id, in Trino, and gives each difference one cause. */
public final class LogMatch {
    /** Trino holds both sides of a part in memory. */
    private static final long ROWS_PER_PART = 700_000;

    /** How far from the days that are compared an impression is still found, as one of another day. */
    private static final int NEAR_DAYS = 7;

    /** So many impressions before or after a log may well be missing from it. */
    private static final long FEW = 50;

    /** An event that differs. The entry is its place in the log, if it is there. */
    public record Difference(@Nullable Long entry, Cause cause, List<@Nullable Object> values) {
        public static final List<String> COLUMNS =
                List.of("cause", "impression_id", "their_time", "our_time", "their_spend", "our_spend");
    }

    private final Sql sql;
    private final LogTable log;
    private final Scope scope;
    private final @Nullable String currency;
    private final NavigableSet<LocalDate> days;
    private final Query ours;
    private final OurSums sums;
    private final long parts;

    public LogMatch(Sql sql, LogTable log, Scope scope) throws IOException {
        log.commit();
        if (log.days.isEmpty()) {
            if (scope.from() == null || scope.to() == null) {
                throw new Failure("The log has no times, so give its days with --from and --to.");
            }
            scope.from().datesUntil(scope.to().plusDays(1)).forEach(log.days::add);
        }
        if (log.currencies.size() > 1 && log.lacksRates) {
            throw new Failure(
                    "The log is in " + String.join(" and ", log.currencies) + ", and not all of them have rates.");
        }
        this.sql = sql;
        this.log = log;
        this.scope = scope;
        this.currency = log.currencies.size() > 1
                ? "USD"
                : log.currencies.stream().findFirst().orElse(null);
        this.ours = scope.ours(scope.days(log.days), NEAR_DAYS, currency);
        this.sums = OurSums.of(sql, ours);
        this.days = scope.complete(log.days, log.zone);
        // A log that was cut in another zone, or has a stray entry, covers only a part of its first or last day.
        if (scope.from() == null && log.times.getCount() > 0) {
            Instant first = Instant.ofEpochMilli(log.times.getMin());
            dropIfPartial(days.first(), day -> new TimeRange(day.start(), first.minus(Duration.ofHours(1))));
        }
        if (scope.to() == null && log.times.getCount() > 0) {
            Instant last = Instant.ofEpochMilli(log.times.getMax());
            dropIfPartial(days.last(), day -> new TimeRange(last.plus(Duration.ofHours(1)), day.end()));
        }
        this.parts = 1 + Math.max(log.rows, sums.billable(TimeRange.ALL).impressions()) / ROWS_PER_PART;
    }

    private void dropIfPartial(LocalDate day, UnaryOperator<TimeRange> uncovered) {
        TimeRange whole = TimeRange.ofDays(day, day, log.zone);
        TimeRange part = uncovered.apply(whole);
        if (days.size() > 1
                && part.start().isBefore(part.end())
                && sums.billable(part).impressions()
                        > Math.max(FEW, sums.billable(whole).impressions() / 20)) {
            days.remove(day);
        }
    }

    public Comparison run(Consumer<String> status) {
        NavigableMap<LocalDate, Sides> byDay = new TreeMap<>();
        BiConsumer<@Nullable Object, Sides> add = (day, sides) -> {
            if (day instanceof String date) {
                byDay.merge(LocalDate.parse(date), sides, Sides::plus);
            }
        };
        Map<Object, Sides> shared = new HashMap<>();
        days.forEach(day -> byDay.put(day, Sides.NONE));
        forEachRow("causes", status, row -> {
            Amounts theirs = Amounts.in(row, 3);
            Amounts billable = Amounts.in(row, 5);
            Cause cause = row.get(0) instanceof String name ? Cause.valueOf(name) : Cause.OTHER_DAY;
            // An event that both sides count moves from our day to theirs, and the rest of its difference is its
            // cause's.
            boolean isShared = row.get(1) != null && row.get(2) != null;
            if (isShared) {
                shared.merge(String.valueOf(row.get(1)), new Sides(theirs, billable, Map.of()), Sides::plus);
            }
            Amounts moved = isShared ? billable : Amounts.NONE;
            add.accept(row.get(1), new Sides(theirs, Amounts.NONE, Map.of(cause, theirs.minus(moved))));
            add.accept(row.get(1), new Sides(Amounts.NONE, Amounts.NONE, Map.of(Cause.OTHER_DAY, moved)));
            add.accept(
                    row.get(2),
                    new Sides(
                            Amounts.NONE,
                            billable,
                            Map.of(isShared ? Cause.OTHER_DAY : cause, Amounts.NONE.minus(billable))));
        });
        return new Comparison(
                log.zone,
                currency,
                byDay,
                sums.beyond(days, scope.days(log.days), log.zone),
                Map.of(),
                Stream.concat(
                                sums.doubts(scope.partner(), currency),
                                Fits.factor(shared.values()).map(Fits::inWords).stream())
                        .toList());
    }

    public void forEachDifference(Consumer<String> status, Consumer<Difference> reader) {
        forEachRow(
                "differences",
                status,
                row -> reader.accept(new Difference(
                        (Long) row.get(0), Cause.valueOf(String.valueOf(row.get(1))), row.subList(1, row.size()))));
    }

    private void forEachRow(String file, Consumer<String> status, Consumer<List<@Nullable Object>> reader) {
        List<Query> dates =
                days.stream().map(day -> Query.of("DATE :day").with("day", day)).toList();
        for (long part = 0; part < parts; part++) {
            status.accept("Finding the " + file + ", part " + (part + 1) + " of " + parts);
            Query pairs = Query.file("discrepancies/pairs")
                    .with(
                            "log",
                            Query.of("(SELECT * FROM :table WHERE NOT :has_others OR party IS NULL OR party = :id)")
                                    .with("table", Query.table(log.name.toString()))
                                    .with("has_others", scope.partner().isOneOfSeveral(log.parties))
                                    .with("id", scope.partner().id()))
                    .with("ours", ours)
                    .with("their_spend", Query.name(log.currencies.size() > 1 ? "spend_usd" : "spend"))
                    .with(
                            "zone",
                            log.zone.normalized() instanceof ZoneOffset offset
                                    ? offset.getId().replace("Z", "UTC")
                                    : log.zone)
                    .with("days", dates)
                    .with("first_day", dates.get(0))
                    // An exchange's log shows that an impression is its own, but only a named party is billed or paid.
                    .with("takes_unnamed", scope.partner().column() == Column.EXCHANGE)
                    .with(
                            "in_part",
                            Query.of("crc32(to_utf8(id)) % :parts = :part")
                                    .with("parts", parts)
                                    .with("part", part));
            sql.forEachRow(Query.file("discrepancies/" + file).with("pairs", pairs), reader);
        }
    }
}
