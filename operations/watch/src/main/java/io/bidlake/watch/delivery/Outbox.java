package io.bidlake.watch.delivery;

import io.bidlake.services.Problems;
import io.bidlake.watch.delivery.Undelivered.Kind;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * What one receiver has yet to take, and when each is tried next. An outage keeps all waiting, in order. A message
 * that fails by itself lets the others pass.
 *
 * @param <T> where a message came from
 */
public final class Outbox<T> {
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);
    private static final int MOST_REFUSALS = 3;
    /** Two days of them at the longest pause, which outlast a daily quota that was not recognized as one. */
    private static final int MOST_ERRORS = 2 * 24 * 60;

    private static final class Entry<T> {
        final T origin;
        final String label;
        final Runnable sending;
        Instant due = Instant.MIN;
        int errors;
        int refusals;

        Entry(T origin, String label, Runnable sending) {
            this.origin = origin;
            this.label = label;
            this.sending = sending;
        }
    }

    private final List<Entry<T>> entries = new ArrayList<>();
    private final Health health;
    private final InstantSource clock;
    private Instant resumeAt = Instant.MIN;
    private int outages;
    private boolean hasMetQuota;

    public Outbox(Health health, InstantSource clock) {
        this.health = health;
        this.clock = clock;
    }

    /** One second after the first failure, and twice as long after each further one. */
    static Duration pauseAfter(int failures) {
        return Duration.ofSeconds(Math.min(LONGEST_PAUSE.toSeconds(), 1L << Math.min(failures - 1, 30)));
    }

    public void add(T origin, String label, Runnable sending) {
        entries.add(new Entry<>(origin, label, sending));
    }

    public List<T> waiting() {
        return entries.stream().map(entry -> entry.origin).toList();
    }

    /** Whether a try has ever found the mail account over its quota. */
    public boolean hasMetQuota() {
        return hasMetQuota;
    }

    public void clear() {
        entries.clear();
    }

    public void dropAll(String cause) {
        entries.forEach(entry -> health.dropped(entry.label, cause));
        clear();
    }

    /** Tries the oldest message that is due, and says whether there was one. */
    public boolean tryNext() {
        Instant now = clock.instant();
        Optional<Entry<T>> next = entries.stream()
                .filter(entry -> !now.isBefore(resumeAt) && !now.isBefore(entry.due))
                .findFirst();
        next.ifPresent(this::attempt);
        if (entries.isEmpty()
                || (outages == 0 && entries.stream().allMatch(entry -> entry.errors + entry.refusals == 0))) {
            health.recovered();
        }
        return next.isPresent();
    }

    private void attempt(Entry<T> entry) {
        try {
            entry.sending.run();
            entries.remove(entry);
            outages = 0;
            health.delivered();
        } catch (RuntimeException e) {
            failed(entry, e instanceof Undelivered known ? known : new Undelivered(Kind.OUTAGE, Problems.describe(e)));
        }
    }

    private void failed(Entry<T> entry, Undelivered failure) {
        Kind kind = failure.kind();
        String cause = Problems.describe(failure);
        health.failed(cause);
        hasMetQuota |= kind == Kind.OVER_QUOTA;
        if (kind == Kind.OUTAGE || kind == Kind.OVER_QUOTA) {
            resumeAt = clock.instant().plus(Collections.max(List.of(pauseAfter(++outages), failure.retryAfter())));
            return;
        }
        resumeAt = clock.instant().plus(failure.retryAfter());
        outages = 0;
        if (kind == Kind.ERROR ? ++entry.errors == MOST_ERRORS : ++entry.refusals == MOST_REFUSALS) {
            entries.remove(entry);
            health.dropped(entry.label, cause);
        }
        entry.due = clock.instant().plus(pauseAfter(entry.errors + entry.refusals));
    }
}
