package io.bidlake.intake.send;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds the lines of a report that only add up others. An advertiser may be called Total, so figures must bear words out. */
final class Subtotals {
    /** A line's labels, less those that say "Total" or "All". */
    private record Labelled(ReportLines.Line line, Map<String, String> labels, long count) {}

    private Subtotals() {}

    static boolean saysTotal(ReportLines.Line line) {
        return line.labels().values().stream().anyMatch(ReportLines.TOTAL.asMatchPredicate());
    }

    /** The lines that remain, with their counts, in their order. */
    static Map<ReportLines.Line, Long> without(Map<ReportLines.Line, Long> counts) {
        Map<Set<String>, List<Labelled>> byColumns = new HashMap<>();
        counts.forEach((line, count) -> {
            Map<String, String> labels = new HashMap<>(line.labels());
            labels.values().removeIf(ReportLines.TOTAL.asMatchPredicate());
            byColumns
                    .computeIfAbsent(labels.keySet(), unused -> new ArrayList<>())
                    .add(new Labelled(line, labels, count));
        });
        Map<ReportLines.Line, Long> remaining = new LinkedHashMap<>(counts);
        byColumns.keySet().stream()
                .sorted(Comparator.comparingInt(columns -> -columns.size()))
                .forEach(columns -> {
                    Map<Map<String, String>, LongSummaryStatistics> below = byColumns.entrySet().stream()
                            .filter(finer -> finer.getKey().size() > columns.size()
                                    && finer.getKey().containsAll(columns))
                            .flatMap(finer -> finer.getValue().stream())
                            .filter(each -> remaining.containsKey(each.line()))
                            .collect(Collectors.groupingBy(
                                    each -> columns.stream()
                                            .collect(Collectors.toMap(column -> column, each.labels()::get)),
                                    Collectors.summarizingLong(Labelled::count)));
                    for (Labelled each : requireNonNull(byColumns.get(columns))) {
                        LongSummaryStatistics parts = below.get(each.labels());
                        if (parts != null
                                && parts.getSum() == each.count()
                                && (parts.getCount() > 1 || saysTotal(each.line()))) {
                            remaining.remove(each.line());
                        }
                    }
                });
        return remaining;
    }
}
