package io.bidlake.rules;

import io.bidlake.rules.Repeats.Mark;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;

/**
 * Of the rows that share an id with some under review, those that can make one a repeat. Millions may click on one
 * impression, and the first and the last of each minute say as much as all of them.
 */
final class Siblings {
    private final long step;
    private final Set<Object> expected = new HashSet<>();
    private final List<Mark> namesakes = new ArrayList<>();
    private final Map<List<?>, Mark> firsts = new HashMap<>();
    private final Map<List<?>, Mark> lasts = new HashMap<>();

    Siblings(Duration window) {
        step = Math.max(1, Math.min(window.toMillis(), Duration.ofMinutes(1).toMillis()));
    }

    void expect(Mark reviewed) {
        expected.add(reviewed.id());
        expected.add(reviewed.occasion());
    }

    void offer(Mark other) {
        if (expected.contains(other.id())) {
            namesakes.add(other);
        } else if (other.occasion() != null && !other.isResent() && expected.contains(other.occasion())) {
            List<?> minute = List.of(other.occasion(), other.served(), Math.floorDiv(other.time(), step));
            firsts.merge(minute, other, BinaryOperator.minBy(Mark.BY_TIME));
            lasts.merge(minute, other, BinaryOperator.maxBy(Mark.BY_TIME));
        }
    }

    List<Mark> all() {
        return Stream.of(namesakes, firsts.values(), lasts.values())
                .flatMap(some -> some.stream())
                .distinct()
                .toList();
    }
}
