package io.bidlake.lake;

import io.bidlake.services.changes.Spans;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Parts stretches of time into portions that one statement can take on. A day is never split. */
public final class Slices {
    public static final long ROWS_PER_SLICE = 3_000_000;

    private static final int DAYS_PER_SLICE = 31;

    private final NavigableMap<Instant, Spans> spansByDay = new TreeMap<>();
    private final Map<Instant, Long> rowsByDay = new HashMap<>();

    public void add(Instant first, Instant last, long rows) {
        Instant day = first.truncatedTo(ChronoUnit.DAYS);
        spansByDay.computeIfAbsent(day, unused -> new Spans()).add(first, last);
        rowsByDay.merge(day, rows, Long::sum);
    }

    /** Oldest first. */
    public List<Spans> all() {
        List<Spans> slices = new ArrayList<>();
        long rows = 0;
        for (Map.Entry<Instant, Spans> day : spansByDay.entrySet()) {
            long more = rowsByDay.getOrDefault(day.getKey(), 0L);
            if (slices.isEmpty()
                    || rows + more > ROWS_PER_SLICE
                    || slices.get(slices.size() - 1).days().count() >= DAYS_PER_SLICE) {
                slices.add(new Spans());
                rows = 0;
            }
            slices.get(slices.size() - 1).addAll(day.getValue());
            rows += more;
        }
        return slices;
    }
}
