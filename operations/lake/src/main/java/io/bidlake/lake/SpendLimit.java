package io.bidlake.lake;

import static java.util.Objects.requireNonNull;

import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.BillingPolicy;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Keeps a command from changing a large part of a day's spend unasked. */
public record SpendLimit(Sql sql, BillingPolicy policy) {
    private static final int DAYS_SHOWN = 5;

    /** The starts of the days on which too much would change, and that in words. */
    public record Excess(Set<Instant> days, String reason) {}

    /** Takes the dollars that would change, by their day's start in UTC. Says where that is too much, if anywhere. */
    public Optional<Excess> excess(Map<Instant, BigDecimal> changes, Collection<String> causes) {
        Map<Instant, BigDecimal> large = new TreeMap<>(changes);
        large.values().removeIf(change -> change.compareTo(policy.acceptAboveUsd()) <= 0);
        if (large.isEmpty()) {
            return Optional.empty();
        }
        Spans days = new Spans();
        large.keySet().forEach(days::addDay);
        Map<Instant, BigDecimal> spend = byDay(sql, Query.file("spend-by-day").with("in_days", days.condition()));
        Function<Instant, BigDecimal> spendOf = day -> spend.getOrDefault(day, BigDecimal.ZERO);
        large.entrySet()
                .removeIf(day ->
                        day.getValue().compareTo(spendOf.apply(day.getKey()).multiply(policy.acceptAboveShare())) <= 0);
        return Optional.of(large.entrySet().stream()
                        .limit(DAYS_SHOWN)
                        .map(day ->
                                plain(day.getValue()) + " USD on " + LocalDate.ofInstant(day.getKey(), ZoneOffset.UTC)
                                        + ", whose spend is " + plain(spendOf.apply(day.getKey())) + " USD")
                        .collect(Collectors.joining("; ")))
                .filter(text -> !text.isEmpty())
                .map(text -> new Excess(
                        large.keySet(),
                        "That comes from " + String.join(", and from ", causes) + ". It needs "
                                + Acceptable.option(List.of(Acceptable.CORRECTION)) + ", as it changes more than "
                                + plain(policy.acceptAboveShare().movePointRight(2)) + "% of a day's spend: " + text
                                + (large.size() > DAYS_SHOWN
                                        ? "; and " + (large.size() - DAYS_SHOWN) + " more days."
                                        : ".")));
    }

    /** The query gives times as text, and dollars. */
    private static Map<Instant, BigDecimal> byDay(Sql sql, Query query) {
        Map<Instant, BigDecimal> dollars = new TreeMap<>();
        sql.forEachRow(
                query,
                row -> dollars.merge(Sql.time(row.get(0)), (BigDecimal) requireNonNull(row.get(1)), BigDecimal::add));
        return dollars;
    }

    public static String signed(BigDecimal dollars) {
        return (dollars.signum() < 0 ? "" : "+") + plain(dollars) + " USD";
    }

    private static String plain(BigDecimal number) {
        return number.stripTrailingZeros().toPlainString();
    }
}
