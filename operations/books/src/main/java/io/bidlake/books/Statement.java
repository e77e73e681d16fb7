package io.bidlake.books;

import io.bidlake.books.charges.Line;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.Party;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A party's month, in one currency. Its figures are sums of its lines, and have the currency's minor unit. */
public record Statement(
        YearMonth period, String timeZone, Party party, String currency, List<Line> lines, boolean isDraft) {
    /** One for each party and currency, in the order of their names. */
    static List<Statement> of(Period period, List<Line> lines, boolean isDraft) {
        Map<Line, List<Line>> byOwner = new TreeMap<>(Comparator.comparing(Line::partyType)
                .thenComparing(Line::partyId)
                .thenComparing(Line::currency));
        lines.forEach(line ->
                byOwner.computeIfAbsent(line, unused -> new ArrayList<>()).add(line));
        return byOwner.entrySet().stream()
                .map(its -> new Statement(
                        period.month(),
                        period.zoneName(),
                        its.getKey().party(),
                        its.getKey().currency(),
                        its.getValue().stream().sorted(Line.IN_ORDER).toList(),
                        isDraft))
                .toList();
    }

    public List<Line> lines(Line.Kind kind) {
        return lines.stream().filter(line -> line.kind() == kind).toList();
    }

    public BigDecimal gross() {
        return unbillable().values().stream().reduce(net(), BigDecimal::add);
    }

    public Map<Unbillable, BigDecimal> unbillable() {
        Map<Unbillable, BigDecimal> sums = new EnumMap<>(Unbillable.class);
        lines(Line.Kind.CHARGE)
                .forEach(line ->
                        line.unbillable().forEach((reason, amount) -> sums.merge(reason, amount, BigDecimal::add)));
        return sums;
    }

    public BigDecimal net() {
        return sum(lines(Line.Kind.CHARGE));
    }

    public BigDecimal adjustments() {
        return sum(lines(Line.Kind.ADJUSTMENT));
    }

    public BigDecimal total() {
        return sum(lines);
    }

    private BigDecimal sum(List<Line> some) {
        return some.stream()
                .map(Line::amount)
                .reduce(CurrencyCodes.inMinorUnits(BigDecimal.ZERO, currency), BigDecimal::add);
    }
}
