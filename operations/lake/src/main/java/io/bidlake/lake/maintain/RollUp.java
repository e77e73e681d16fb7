package io.bidlake.lake.maintain;

import io.bidlake.lake.maintain.Retention.Tier;
import io.bidlake.schemas.Dataset;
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
final class RollUp {
    private static final String TABLE = Dataset.METRIC_DELTAS.table();

    private final Sql sql;
    private final Retention retention;

    RollUp(Sql sql, Retention retention) {
        this.sql = sql;
        this.retention = retention;
    }

    List<String> run(boolean dryRun) {
        Query dueTier = Query.file("roll-up/tier")
                .with("hours_since", retention.enforcedCutoff(Tier.HOURS))
                .with("minutes_since", retention.enforcedCutoff(Tier.MINUTES));
        List<@Nullable Object> found = sql.query(Query.file("roll-up/due")
                        .with("tier", dueTier)
                        .with("minutes_cutoff", retention.cutoff(Tier.MINUTES))
                        .with("hours_cutoff", retention.cutoff(Tier.HOURS)))
                .get(0);
        List<String> report = new ArrayList<>();
        if (found.get(1) instanceof String earliest) {
            if (!dryRun) {
                sql.execute(Query.file("roll-up/merge")
                        .with("tier", dueTier)
                        .with("since", Instant.parse(earliest).truncatedTo(ChronoUnit.DAYS)));
            }
            report.add((dryRun ? "Would roll up " : "Rolled up ") + found.get(0) + " rows of " + TABLE + ".");
        }
        new TreeMap<>(Map.of(Tier.MINUTES, 2, Tier.HOURS, 3)).forEach((tier, column) -> {
            if (!retention.enforced().contains(tier) && !Objects.equals(found.get(column), 0L)) {
                report.add("Retention of " + tier.name().toLowerCase(Locale.ROOT) + " is off; it would coarsen "
                        + found.get(column) + " rows of " + TABLE + " before " + retention.cutoff(tier) + ".");
            }
        });
        return report;
    }
}
