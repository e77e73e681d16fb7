package io.bidlake.rules;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.OwnColumns;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.schemas.rows.Row;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The stored events that some children may have for parents, by the ids that children name. */
public final class Candidates {
    /** A parent this close to its child rules out all that are further off, since ids get used again. */
    public static final Duration NEAR = Duration.ofHours(1);

    /** An id that more events share says nothing, and would cost their square. They are counted by whole hours. */
    private static final int CROWD = 1_000;

    private static final long HOUR = Duration.ofHours(1).toMillis();

    /** A stored event. It has lost its user if it gave one, which a connector or an erasure has removed. */
    record Candidate(long time, Facts facts, boolean hasLostUser, boolean isResent) {}

    private record Shelf(Dataset dataset, Column key, String id) {}

    /** Each by the hour. */
    private final Map<Shelf, NavigableMap<Long, List<Candidate>>> shelves = new HashMap<>();

    private final IdentityHashMap<Facts, String> billableImpressions = new IdentityHashMap<>();
    private int size;

    /** An impression that no child names is kept only as one of its request's, since those may be millions. */
    void add(Row parent, Set<String> namedImpressions) {
        Candidate candidate = new Candidate(
                parent.eventTime(),
                Facts.of(parent),
                parent.get(Column.USER_ID) == null && OwnColumns.gave(parent, Column.USER_ID),
                parent.hasWarning(Repair.RESENT, Column.IMPRESSION_ID));
        if (parent.dataset() == Dataset.CLICKS) {
            shelve(parent, Column.CLICK_ID, candidate);
            shelve(parent, Column.USER_ID, candidate);
            return;
        }
        boolean isKept = shelve(parent, Column.REQUEST_ID, candidate);
        if (parent.get(Column.IMPRESSION_ID) instanceof String id
                && (isKept || namedImpressions.contains(id))
                && shelve(parent, Column.IMPRESSION_ID, candidate)
                && parent.get(Column.UNBILLABLE_REASON) == null) {
            billableImpressions.put(candidate.facts(), id);
        }
    }

    /** False if it has no such id, or a crowd has. */
    private boolean shelve(Row parent, Column key, Candidate candidate) {
        if (parent.get(key) instanceof String id) {
            List<Candidate> shelf = shelves.computeIfAbsent(
                            new Shelf(parent.dataset(), key, id), unused -> new TreeMap<>())
                    .computeIfAbsent(Math.floorDiv(candidate.time(), HOUR), unused -> new ArrayList<>(1));
            if (shelf.size() <= CROWD) {
                size++;
                return shelf.add(candidate);
            }
        }
        return false;
    }

    /** The impression's id, if it may be billed. */
    Optional<String> billableId(Facts impression) {
        return Optional.ofNullable(billableImpressions.get(impression));
    }

    int size() {
        return size;
    }

    /** Those from one time to another. A crowd is none. */
    List<Candidate> between(Dataset dataset, Column key, @Nullable String id, long from, long to) {
        List<Candidate> found = new ArrayList<>();
        NavigableMap<Long, List<Candidate>> hours = id == null ? null : shelves.get(new Shelf(dataset, key, id));
        if (hours == null) {
            return found;
        }
        for (List<Candidate> hour : hours.subMap(Math.floorDiv(from, HOUR), true, Math.floorDiv(to, HOUR), true)
                .values()) {
            found.addAll(hour);
            if (found.size() > CROWD) {
                return List.of();
            }
        }
        found.removeIf(candidate -> candidate.time() < from || candidate.time() > to);
        return found;
    }

    List<Candidate> within(Row child, Dataset dataset, Column key, Duration reach) {
        return between(
                dataset,
                key,
                child.text(key),
                child.eventTime() - reach.toMillis(),
                child.eventTime() + reach.toMillis());
    }

    /** The near ones, if the child admits any. Else those in the window, up to an hour beyond the nearest that it admits. */
    List<Facts> of(Row child, Dataset dataset, Column key, Duration window, Predicate<Candidate> counts) {
        long time = child.eventTime();
        Claims claims = new Claims(child);
        Duration near = Collections.min(List.of(NEAR, window));
        List<Candidate> close =
                within(child, dataset, key, near).stream().filter(counts).toList();
        if (close.stream().anyMatch(candidate -> claims.admits(candidate.facts()))) {
            return close.stream().map(Candidate::facts).toList();
        }
        List<Candidate> all =
                within(child, dataset, key, window).stream().filter(counts).toList();
        long nearest = all.stream()
                .filter(candidate -> claims.admits(candidate.facts()))
                .mapToLong(candidate -> Math.abs(candidate.time() - time))
                .min()
                .orElse(window.toMillis());
        return (all.isEmpty() ? close : all)
                .stream()
                        .filter(candidate -> Math.abs(candidate.time() - time) <= nearest + near.toMillis())
                        .map(Candidate::facts)
                        .toList();
    }
}
