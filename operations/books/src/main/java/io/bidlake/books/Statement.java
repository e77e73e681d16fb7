package io.bidlake.books;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A party's month, in one currency. Its figures are sums of its lines, and have the currency's minor unit. */
public record Statement(YearMonth period, String timeZone, Party party, String currency, List<Line> lines) {
    /** Who owes, or is owed. */
    public record Party(PartyType type, String id) {}

    /** Of a line. Tables store these names. */
    public enum Kind {
        CHARGE,
        ADJUSTMENT
    }

    /** The counts and the amount are of what is billable. */
    public record Line(
            Kind kind,
            @JsonProperty("campaign_id") @Nullable String campaign,
            @JsonProperty("for_period") String forPeriod,
            long impressions,
            long clicks,
            long conversions,
            BigDecimal amount,
            Map<Unbillable, BigDecimal> unbillable) {}

    public List<Line> lines(Kind kind) {
        return lines.stream().filter(line -> line.kind() == kind).toList();
    }

    public BigDecimal gross() {
        return unbillable().values().stream().reduce(net(), BigDecimal::add);
    }

    public Map<Unbillable, BigDecimal> unbillable() {
        Map<Unbillable, BigDecimal> sums = new EnumMap<>(Unbillable.class);
        lines(Kind.CHARGE)
                .forEach(line ->
                        line.unbillable().forEach((reason, amount) -> sums.merge(reason, amount, BigDecimal::add)));
        return sums;
    }

    public BigDecimal net() {
        return sum(lines(Kind.CHARGE));
    }

    public BigDecimal adjustments() {
        return sum(lines(Kind.ADJUSTMENT));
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
