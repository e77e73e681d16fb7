package io.bidlake.lake.erase;

import io.bidlake.lake.LockedLake;
import io.bidlake.services.sql.Query;
import io.bidlake.settings.PlainJson;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;

/** The record of what has been erased, and the clearing of the rows that it names. */
public record Erasures(LockedLake lake) {
    public static final String TABLE = "db.erasures";

    private static final String CHECKED_AT = "bidlake.checked-at";
    /** A file may be committed that long after it was written. */
    private static final Duration LONGEST_COMMIT = Duration.ofDays(1);

    private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    /** Some erased rows of one table. */
    record Rows(String table, Query condition, List<Query> clearing) {
        Rows inFilesSince(Instant since) {
            return new Rows(
                    table,
                    Query.of("\"$file_modified_time\" >= :since AND (:condition\n)")
                            .with("since", since)
                            .with("condition", condition),
                    clearing);
        }
    }

    void record(String column, Collection<String> values) {
        lake.sql().execute(Query.file("erase/create"));
        for (List<String> batch : Query.batches(values)) {
            lake.sql()
                    .execute(Query.of(
                                    "INSERT INTO db.erasures (erased_at, :column) SELECT current_timestamp(6), * FROM UNNEST(ARRAY[:values])")
                            .with("column", Query.name(column))
                            .with("values", batch));
        }
    }

    /** Of everyone who has been erased, so that a run also finishes an earlier one that was killed. */
    List<Rows> rows() {
        List<Rows> rows = new ArrayList<>();
        List<PersonalTable> tables = PersonalTables.of(lake.deployment()).known();
        for (var batch : Query.batches(
                lake.sql()
                        .query(
                                Query.of(
                                        "SELECT digest, CAST(to_unixtime(max(erased_at)) AS bigint) FROM db.erasures WHERE digest IS NOT NULL GROUP BY 1")))) {
            Map<Object, Object> seconds = new HashMap<>();
            batch.forEach(entry -> seconds.put(entry.get(0), entry.get(1)));
            Query erased =
                    Query.of("CAST(json_parse(:json) AS map(varchar, bigint))").with("json", PlainJson.write(seconds));
            tables.forEach(table -> rows.add(new Rows(table.name(), table.isErased(erased), table.clearing())));
        }
        for (var batch : Query.batches(
                lake.sql().query(Query.of("SELECT DISTINCT message FROM db.erasures WHERE message IS NOT NULL")))) {
            PayloadTable.all(lake.catalog()).stream()
                    .filter(table -> lake.catalog().tableExists(TableIdentifier.parse(table.name())))
                    .forEach(table -> rows.add(new Rows(
                            table.name(),
                            table.isErased(batch.stream()
                                    .map(entry -> String.valueOf(entry.get(0)))
                                    .toList()),
                            table.clearing())));
        }
        return rows;
    }

    /** Gives the number of rows by table, of those that had any. */
    Map<String, Long> clear(List<Rows> all) {
        Map<String, Long> cleared = new TreeMap<>();
        for (Rows rows : all) {
            long count = lake.sql()
                    .execute(Query.of("UPDATE :table SET :clearing WHERE (:condition\n)")
                            .with("table", Query.table(rows.table()))
                            .with("clearing", rows.clearing())
                            .with("condition", rows.condition()));
            if (count > 0) {
                cleared.merge(rows.table(), count, Long::sum);
            }
        }
        return cleared;
    }

    /** For upkeep, which then drops the snapshots as it does any. */
    public List<String> clearWhatHasLandedSince() {
        if (!lake.catalog().tableExists(TableIdentifier.parse(TABLE))) {
            return List.of();
        }
        Table record = lake.catalog().loadTable(TableIdentifier.parse(TABLE));
        Instant start = lake.now();
        Instant checked = Instant.parse(record.properties()
                .getOrDefault(CHECKED_AT, Instant.EPOCH.plus(LONGEST_COMMIT).toString()));
        List<Rows> rows = rows().stream()
                .map(some -> some.inFilesSince(checked.minus(LONGEST_COMMIT)))
                .toList();
        Purge purge = new Purge(lake);
        List<String> report = new ArrayList<>();
        // A tag of the last round may show what landed during it.
        rows.forEach(some -> report.addAll(purge.dropTags(some, checked.minus(CLOCK_SKEW))));
        clear(rows).forEach((table, count) -> {
            purge.rewrite(table);
            report.add("Erased " + count + " more rows of " + table + ".");
        });
        lake.checkHeld();
        record.updateProperties().set(CHECKED_AT, start.toString()).commit();
        return report;
    }
}
