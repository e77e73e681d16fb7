package io.bidlake.cli.terminal;

import io.bidlake.books.discrepancies.Amounts;
import io.bidlake.books.discrepancies.Cause;
import io.bidlake.books.discrepancies.Comparison;
import io.bidlake.books.discrepancies.Comparison.Sides;
import io.bidlake.books.discrepancies.Partner;
import io.bidlake.services.Numerals;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the terminal and the page both say of a comparison. */
record ComparisonTables(Partner partner, Comparison comparison, boolean withMoney) {
    private static final int GROUPS_SHOWN = 20;

    record Part(String title, List<String> headings, List<List<Object>> rows) {}

    String title() {
        return "Discrepancies with the " + partner;
    }

    String period() {
        return comparison.days().firstKey() + " to " + comparison.days().lastKey() + ", " + comparison.zone();
    }

    List<String> findings() {
        Sides total = comparison.total();
        List<String> lines = new ArrayList<>(List.of("The partner counts "
                + Numerals.count(total.theirs().impressions())
                + " impressions, and we bill " + Numerals.count(total.ours().impressions()) + ": a gap of "
                + percent(total.impressionsGap()) + "."
                + (withMoney ? " In money the gap is " + percent(total.spendGap()) + "." : "")));
        comparison.hints().stream()
                .filter(hint -> withMoney || !hint.isOfMoney())
                .forEach(hint -> lines.add(hint.text()));
        if (!comparison.incomplete().isEmpty()) {
            lines.add("Incomplete, and so left out: "
                    + comparison.incomplete().entrySet().stream()
                            .map(day -> day.getKey() + " (we bill " + Numerals.count(day.getValue()) + ")")
                            .collect(Collectors.joining(", "))
                    + ".");
        }
        return lines;
    }

    private static String percent(BigDecimal gap) {
        return (gap.signum() > 0 ? "+" : "") + gap + "%";
    }

    List<Part> parts(Function<Cause, String> name) {
        Sides total = comparison.total();
        List<List<Object>> bridge = new ArrayList<>(List.of(row("Ours, billable", total.ours())));
        total.causes().forEach((cause, amounts) -> {
            if (withMoney || amounts.impressions() != 0) {
                bridge.add(row(name.apply(cause), amounts));
            }
        });
        bridge.add(row("The partner's", total.theirs()));
        List<Part> parts = new ArrayList<>(List.of(
                new Part(
                        "From our count to the partner's",
                        List.of("", "impressions", String.valueOf(comparison.currency()))
                                .subList(0, withMoney ? 3 : 2),
                        bridge),
                sideBySide("By day", "day", comparison.days().entrySet().stream())));
        if (!comparison.groups().isEmpty()) {
            parts.add(sideBySide(
                    "The largest differences",
                    "group",
                    comparison.groups().entrySet().stream().limit(GROUPS_SHOWN)));
        }
        return parts;
    }

    private List<Object> row(String name, Amounts amounts) {
        return List.<Object>of(name, amounts.impressions(), money(amounts)).subList(0, withMoney ? 3 : 2);
    }

    /** An impression costs less than a cent, so small sums get more places. */
    private BigDecimal money(Amounts amounts) {
        return amounts.spend()
                .setScale(comparison.total().ours().spend().doubleValue() < 100 ? 6 : 2, RoundingMode.HALF_UP);
    }

    private Part sideBySide(String title, String key, Stream<? extends Map.Entry<?, Sides>> entries) {
        int columns = withMoney ? 7 : 4;
        return new Part(
                title,
                List.of(
                                key,
                                "partner",
                                "ours",
                                "gap %",
                                "partner " + comparison.currency(),
                                "ours " + comparison.currency(),
                                "gap %")
                        .subList(0, columns),
                entries.map(entry -> {
                            Sides sides = entry.getValue();
                            return List.<Object>of(
                                            entry.getKey(),
                                            sides.theirs().impressions(),
                                            sides.ours().impressions(),
                                            sides.impressionsGap(),
                                            money(sides.theirs()),
                                            money(sides.ours()),
                                            sides.spendGap())
                                    .subList(0, columns);
                        })
                        .toList());
    }
}
