package io.bidlake.books.discrepancies;

import static java.util.Objects.requireNonNull;

import io.bidlake.books.discrepancies.Comparison.Hint;
import io.bidlake.books.discrepancies.Comparison.Sides;
import io.bidlake.lake.TimeRange;
import io.bidlake.schemas.PartnerReport;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sets a report of sums beside ours, and says how much of each day's gap our reasons could explain. */
public final class ReportMatch {
    private static final String OTHERS = "(not in the report)";

    private final PartnerReport report;
    private final Scope scope;
    private final NavigableSet<LocalDate> reported;
    private final NavigableSet<LocalDate> days;
    /** By day or hour. */
    private final NavigableMap<LocalDateTime, Amounts> theirs = new TreeMap<>();

    public ReportMatch(PartnerReport whole, Scope scope) {
        this.report = ofPartner(whole, scope.partner());
        this.scope = scope;
        this.reported = report.sums().stream()
                .map(sum -> sum.start().toLocalDate())
                .collect(Collectors.toCollection(TreeSet::new));
        this.days = scope.complete(reported, report.zone());
        report.sums()
                .forEach(sum -> theirs.merge(
                        sum.start().withMinute(0), new Amounts(sum.impressions(), sum.spend()), Amounts::plus));
    }

    private static PartnerReport ofPartner(PartnerReport report, Partner partner) {
        int own = report.dimensions().indexOf(partner.column().name());
        if (own < 0
                || !partner.isOneOfSeveral(report.sums().stream()
                        .flatMap(sum -> Stream.ofNullable(sum.group().get(own)))
                        .collect(Collectors.toSet()))) {
            return report;
        }
        return new PartnerReport(
                report.zone(),
                report.isHourly(),
                report.currency(),
                report.dimensions(),
                report.sums().stream()
                        .filter(sum -> partner.id().equals(sum.group().get(own)))
                        .toList());
    }

    public Comparison run(Sql sql) {
        Query ours = scope.ours(scope.days(reported), 2, report.currency());
        Comparison comparison = with(OurSums.of(sql, ours));
        if (!report.dimensions().isEmpty()) {
            comparison.groups().putAll(groups(sql, ours));
        }
        return comparison;
    }

    Comparison with(OurSums ours) {
        ZoneId fitting = fittingZone(ours);
        NavigableMap<LocalDate, Sides> byDay = new TreeMap<>();
        for (LocalDate day : days) {
            Amounts counted = Amounts.sum(
                    theirs.subMap(day.atStartOfDay(), day.plusDays(1).atStartOfDay()).values().stream());
            Amounts billable = ours.billable(timesOf(day, fitting));
            Amounts atAnyPrice =
                    new Amounts(counted.impressions() - billable.impressions(), BigDecimal.valueOf(Long.MAX_VALUE));
            byDay.put(day, new Sides(counted, billable, explain(atAnyPrice, ours.unbilled(timesOf(day, fitting)))));
        }
        Optional<BigDecimal> factor = Fits.factor(byDay.values());
        byDay.replaceAll((day, sides) -> {
            Amounts billable = ours.billable(timesOf(day, report.zone()));
            BigDecimal atOurPrices = factor.map(each -> sides.theirs().spend().divide(each, 9, RoundingMode.HALF_UP))
                    .orElse(sides.theirs().spend());
            Map<Cause, Amounts> causes = explain(
                    new Amounts(sides.theirs().impressions(), atOurPrices).minus(sides.ours()),
                    ours.unbilled(timesOf(day, fitting)));
            causes.put(Cause.OTHER_DAY, sides.ours().minus(billable));
            causes.put(Cause.PRICE, new Amounts(0, sides.theirs().spend().subtract(atOurPrices)));
            causes.put(Cause.UNEXPLAINED, sides.theirs().minus(billable).minus(Amounts.sum(causes.values().stream())));
            return new Sides(sides.theirs(), billable, causes);
        });
        List<Hint> hints =
                new ArrayList<>(ours.doubts(scope.partner(), report.currency()).toList());
        if (!fitting.equals(report.zone())) {
            hints.add(new Hint(
                    "The report fits much better in the time zone " + fitting + " than in " + report.zone() + ".",
                    false));
        }
        factor.map(Fits::inWords).ifPresent(hints::add);
        return new Comparison(
                report.zone(),
                report.currency(),
                byDay,
                ours.beyond(days, scope.days(reported), report.zone()),
                new LinkedHashMap<>(),
                hints);
    }

    /** A report by the hour may start and end within a day. */
    private TimeRange timesOf(LocalDate day, ZoneId zone) {
        LocalDateTime start = Collections.max(List.of(day.atStartOfDay(), theirs.firstKey()));
        LocalDateTime midnight = day.plusDays(1).atStartOfDay();
        return between(
                start,
                Collections.min(
                        List.of(midnight, report.isHourly() ? theirs.lastKey().plusHours(1) : midnight)),
                zone);
    }

    private static TimeRange between(LocalDateTime start, LocalDateTime end, ZoneId zone) {
        return new TimeRange(start.atZone(zone).toInstant(), end.atZone(zone).toInstant());
    }

    private ZoneId fittingZone(OurSums ours) {
        NavigableMap<LocalDateTime, Amounts> compared = new TreeMap<>(theirs);
        compared.keySet().removeIf(start -> !days.contains(start.toLocalDate()));
        return Fits.zone(
                report.zone(),
                compared.values().stream()
                        .mapToDouble(each -> (double) each.impressions())
                        .toArray(),
                zone -> {
                    double[] billable = new double[compared.size()];
                    double[] gross = new double[compared.size()];
                    int index = 0;
                    for (LocalDateTime start : compared.keySet()) {
                        TimeRange times = between(start, start.plusHours(report.isHourly() ? 1 : 24), zone);
                        billable[index] = (double) ours.billable(times).impressions();
                        gross[index] = billable[index]
                                + (double) Amounts.sum(ours.unbilled(times).values().stream())
                                        .impressions();
                        index++;
                    }
                    return List.of(billable, gross);
                });
    }

    /** A partner counts all of a reason or none, so the whole reasons that fit the gap best go first. */
    private static Map<Cause, Amounts> explain(Amounts gap, Map<Cause, Amounts> unbilled) {
        List<Cause> reasons = List.copyOf(unbilled.keySet());
        List<Amounts> available = List.copyOf(unbilled.values());
        IntToLongFunction size = set -> IntStream.range(0, reasons.size())
                .mapToLong(index -> (set >> index & 1) * available.get(index).impressions())
                .sum();
        int best = IntStream.range(0, 1 << reasons.size())
                .filter(set -> size.applyAsLong(set) <= gap.impressions())
                .boxed()
                .max(Comparator.comparingLong(size::applyAsLong))
                .orElse(0);
        Map<Cause, Amounts> causes = new EnumMap<>(Cause.class);
        Amounts left = gap;
        for (int index : IntStream.range(0, reasons.size())
                .boxed()
                .sorted(Comparator.comparing(each -> (best >> each & 1) == 0))
                .toList()) {
            Amounts all = available.get(index);
            long count = Math.min(all.impressions(), left.impressions());
            if (count > 0) {
                BigDecimal spend = all.spend()
                        .multiply(BigDecimal.valueOf(count))
                        .divide(BigDecimal.valueOf(all.impressions()), 12, RoundingMode.HALF_UP);
                Amounts explained = new Amounts(count, spend.min(left.spend().max(BigDecimal.ZERO)));
                causes.put(reasons.get(index), explained);
                left = left.minus(explained);
            }
        }
        return causes;
    }

    /** Only the partner's own values are named, since ours may be those of other parties. */
    private Map<String, Sides> groups(Sql sql, Query ours) {
        Function<List<?>, String> name = values ->
                values.stream().map(value -> Objects.toString(value, "(none)")).collect(Collectors.joining(" / "));
        Map<String, Sides> groups = new TreeMap<>();
        report.sums().stream()
                .filter(sum -> days.contains(sum.start().toLocalDate()))
                .forEach(sum -> groups.merge(
                        name.apply(sum.group()),
                        new Sides(new Amounts(sum.impressions(), sum.spend()), Amounts.NONE, Map.of()),
                        Sides::plus));
        List<Query> periods = days.stream()
                .map(day -> timesOf(day, report.zone()).condition("time"))
                .toList();
        sql.forEachRow(
                Query.file("discrepancies/groups")
                        .with("ours", ours)
                        .with("dimensions", Query.names(report.dimensions()))
                        .with("in_periods", Query.joined("OR", periods)),
                row -> {
                    String group = name.apply((List<?>) requireNonNull(row.get(0)));
                    groups.merge(
                            groups.containsKey(group) ? group : OTHERS,
                            new Sides(Amounts.NONE, Amounts.in(row, 1), Map.of()),
                            Sides::plus);
                });
        Map<String, Sides> sorted = new LinkedHashMap<>();
        groups.entrySet().stream()
                .sorted(Comparator.comparingLong(group -> -Math.abs(
                        group.getValue().theirs().minus(group.getValue().ours()).impressions())))
                .forEach(group -> sorted.put(group.getKey(), group.getValue()));
        return sorted;
    }
}
