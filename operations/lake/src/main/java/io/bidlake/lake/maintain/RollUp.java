package io.bidlake.lake.maintain;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.LockedLake;
import io.bidlake.lake.maintain.Retention.Tier;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.Spans;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Replaces deltas by their sums, and old sums by coarser ones. All tiers share one table and one statement swaps the
 * rows, so every event is in exactly one row at every moment, and a late delta is just one more row for next time.
 */
record RollUp(LockedLake lake, Retention retention) {
    private static final String TABLE = Dataset.METRIC_DELTAS.table();

    List<String> run(String table, boolean dryRun) {
        Spans times = new Spans();
        long rows = 0;
        for (List<@Nullable Object> day :
                lake.sql().query(withCutoffs("roll-up/due").with("table", Query.table(table)))) {
            Instant first = Sql.time(day.get(0));
            times.add(first, Sql.time(day.get(1)));
            if (first.isBefore(retention.enforcedCutoff(Tier.HOURS))) {
                times.addDay(first.truncatedTo(ChronoUnit.DAYS));
            }
            rows += (Long) requireNonNull(day.get(2));
        }
        if (rows == 0) {
            return List.of();
        }
        if (!dryRun) {
            lake.sql()
                    .execute(Query.file("roll-up/merge")
                            .with("table", Query.table(table))
                            .with("tier", withCutoffs("roll-up/tier"))
                            .with("in_hours", times.wholeHours().condition(Query.name("window_start")))
                            .with(
                                    "stored_in_hours",
                                    times.wholeHours().condition(Query.name("stored", "window_start"))));
        }
        return List.of((dryRun ? "Would roll up " : "Rolled up ") + rows + " rows of " + table + ".");
    }

    private Query withCutoffs(String file) {
        return Query.file(file)
                .with("hours_since", retention.enforcedCutoff(Tier.HOURS))
                .with("minutes_since", retention.enforcedCutoff(Tier.MINUTES));
    }

    /** What the tiers that are off would do. This reads all that is past their age. */
    List<String> whatIsOff() {
        List<@Nullable Object> found = lake.sql()
                .query(Query.file("roll-up/old")
                        .with("minutes_cutoff", retention.cutoff(Tier.MINUTES))
                        .with("hours_cutoff", retention.cutoff(Tier.HOURS)))
                .get(0);
        List<String> report = new ArrayList<>();
        new TreeMap<>(Map.of(Tier.MINUTES, 0, Tier.HOURS, 1)).forEach((tier, column) -> {
            if (!retention.enforces(tier) && !Objects.equals(found.get(column), 0L)) {
                report.add("Retention of " + tier.name().toLowerCase(Locale.ROOT) + " is off; it would coarsen "
                        + found.get(column) + " rows of " + TABLE + " before " + retention.cutoff(tier) + ".");
            }
        });
        return report;
    }
}
