package io.bidlake.lake.maintain;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.maintain.Retention.Tier;
import io.bidlake.services.Notes;
import io.bidlake.services.Numerals;
import io.bidlake.services.sql.Query;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Catches a mistyped age, the first time that it would delete anything.
 *
 * @param oldRows how many rows of each of the tier's tables are past it
 */
record FirstExpiry(Notes notes, LockedLake lake, Tier tier, Duration age, Map<String, Long> oldRows) {
    private Notes.Key<Long> key() {
        return new Notes.Key<>("bidlake.kept-seconds." + tier.name().toLowerCase(Locale.ROOT), Long.class);
    }

    /** The age that the tier last deleted by. */
    private long earlier() {
        return notes.get(key()).orElse(Long.MAX_VALUE);
    }

    Optional<String> objection() {
        if (age.toSeconds() >= earlier()) {
            return Optional.empty();
        }
        List<String> halved = new ArrayList<>();
        oldRows.forEach((table, old) -> {
            long rows = old == 0
                    ? 0
                    : lake.sql().number(Query.of("SELECT count(*) FROM :table").with("table", Query.table(table)));
            if (old * 2 > rows) {
                halved.add(Numerals.count(old) + " of the " + Numerals.count(rows) + " rows of " + table);
            }
        });
        return halved.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        "its first run with an age of " + age.toDays() + "d would delete " + String.join(", ", halved));
    }

    void note() {
        if (age.toSeconds() != earlier() && oldRows.values().stream().anyMatch(old -> old > 0)) {
            lake.note(key(), age.toSeconds());
        }
    }
}
