package io.bidlake.lake.maintain;

import io.bidlake.lake.maintain.Retention.Tier;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.Numerals;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Catches a mistyped age, the first time that it would delete anything. */
final class FirstExpiry {
    /** For each tier, the age in seconds that it last deleted by. */
    private static final String KEPT = "bidlake.kept.";

    private final Notes notes;
    private final Sql sql;
    private final Retention retention;
    private final Map<String, Long> newAges = new TreeMap<>();
    private final List<String> halved = new ArrayList<>();

    FirstExpiry(Notes notes, Sql sql, Retention retention) {
        this.notes = notes;
        this.sql = sql;
        this.retention = retention;
    }

    void add(Tier tier, String table, long oldRows) {
        long age = retention.age(tier).toSeconds();
        long earlier = notes.get(KEPT + tier, Long.class).orElse(Long.MAX_VALUE);
        if (oldRows == 0 || age == earlier) {
            return;
        }
        newAges.put(KEPT + tier, age);
        long rows = sql.number(Query.of("SELECT count(*) FROM :table").with("table", Query.table(table)));
        if (age < earlier && oldRows * 2 > rows) {
            halved.add(Numerals.count(oldRows) + " of the " + Numerals.count(rows) + " rows of " + table);
        }
    }

    Optional<String> objection() {
        return halved.isEmpty()
                ? Optional.empty()
                : Optional.of("Retention needs --accept, as its first run with these ages would delete "
                        + String.join(", ", halved) + ".");
    }

    /** Throws, or notes that these ages are in use. */
    void pass(boolean accept) {
        if (!accept && objection().isPresent()) {
            throw new Failure(objection().get() + " Nothing was deleted.");
        }
        notes.set(newAges);
    }
}
