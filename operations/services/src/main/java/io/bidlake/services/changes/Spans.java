package io.bidlake.services.changes;

import static java.util.Objects.requireNonNull;

import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Stretches of event time, each with both of its ends. */
public final class Spans {
    /** Reading a short gap costs less than a longer list of spans. */
    private static final Duration GAP = Duration.ofMinutes(1);

    /** Beyond these, the shortest gaps are closed, so that a condition always fits a statement. */
    private static final int MOST = 200;

    private final NavigableMap<Instant, Instant> endsByStart = new TreeMap<>();

    /** From what {@link #toMillis} gave. */
    public static Spans ofMillis(@Nullable Map<Long, Long> ends) {
        Spans times = new Spans();
        if (ends != null) {
            ends.forEach((start, end) -> times.add(Instant.ofEpochMilli(start), Instant.ofEpochMilli(end)));
        }
        return times;
    }

    /** The ends by their starts, in Unix milliseconds, to be stored. */
    public Map<Long, Long> toMillis() {
        Map<Long, Long> ends = new TreeMap<>();
        forEach((start, end) -> ends.put(start.toEpochMilli(), end.toEpochMilli()));
        return ends;
    }

    public Spans add(Instant start, Instant end) {
        Instant first = start;
        Instant last = end;
        for (var touching = endsByStart.floorEntry(end.plus(GAP));
                touching != null && !touching.getValue().plus(GAP).isBefore(first);
                touching = endsByStart.floorEntry(end.plus(GAP))) {
            first = Collections.min(List.of(first, touching.getKey()));
            last = Collections.max(List.of(last, touching.getValue()));
            endsByStart.remove(touching.getKey());
        }
        endsByStart.put(first, last);
        return endsByStart.size() > MOST ? closeShortestGap() : this;
    }

    private Spans closeShortestGap() {
        Instant start = Collections.min(
                        endsByStart.headMap(endsByStart.lastKey()).entrySet(),
                        Comparator.comparing(
                                span -> Duration.between(span.getValue(), endsByStart.higherKey(span.getKey()))))
                .getKey();
        return add(start, requireNonNull(endsByStart.higherKey(start)));
    }

    /** Whether a further span would make it cover more than was added. */
    public boolean isFull() {
        return endsByStart.size() == MOST;
    }

    public void forEach(BiConsumer<Instant, Instant> reader) {
        endsByStart.forEach(reader);
    }

    public Instant start() {
        return endsByStart.firstKey();
    }

    public Instant end() {
        return endsByStart.lastEntry().getValue();
    }

    public Spans addDay(Instant start) {
        return add(start, start.plus(Duration.ofDays(1)).minusMillis(1));
    }

    public Spans addAll(Spans others) {
        others.endsByStart.forEach(this::add);
        return this;
    }

    public Spans widened(Duration before, Duration after) {
        Spans wider = new Spans();
        endsByStart.forEach((start, end) -> wider.add(start.minus(before), end.plus(after)));
        return wider;
    }

    /** The parts from that start, and before that end. */
    public Spans within(Instant from, Instant to) {
        Spans parts = new Spans();
        endsByStart.headMap(to).forEach((start, end) -> {
            if (!end.isBefore(from) && from.isBefore(to)) {
                parts.add(Collections.max(List.of(start, from)), Collections.min(List.of(end, to.minusMillis(1))));
            }
        });
        return parts;
    }

    public Spans wholeHours() {
        Spans hours = new Spans();
        endsByStart.forEach((start, end) -> hours.add(
                start.truncatedTo(ChronoUnit.HOURS),
                end.truncatedTo(ChronoUnit.HOURS).plus(1, ChronoUnit.HOURS).minusMillis(1)));
        return hours;
    }

    public boolean contains(Instant time) {
        Map.Entry<Instant, Instant> span = endsByStart.floorEntry(time);
        return span != null && !time.isAfter(span.getValue());
    }

    public boolean isEmpty() {
        return endsByStart.isEmpty();
    }

    /** The days in UTC that they touch, counted from 1970. */
    public LongStream days() {
        long day = Duration.ofDays(1).toMillis();
        return endsByStart.entrySet().stream()
                .flatMapToLong(span -> LongStream.rangeClosed(
                        span.getKey().toEpochMilli() / day, span.getValue().toEpochMilli() / day))
                .distinct();
    }

    /** A condition on {@code event_timestamp}. */
    public Query condition() {
        return condition(Query.name("event_timestamp"));
    }

    public Query condition(Query column) {
        return isEmpty()
                ? Query.of("false")
                : Query.joined(
                        "OR",
                        endsByStart.entrySet().stream()
                                .map(span -> Query.of(":column BETWEEN :start AND :end")
                                        .with("column", column)
                                        .with("start", span.getKey())
                                        .with("end", span.getValue()))
                                .toList());
    }
}
