package io.bidlake.lake.erase;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.services.Notes;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.sql.Query;
import io.bidlake.settings.PlainJson;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.jspecify.annotations.Nullable;

/** The record of what has been erased, and the clearing of the rows that it names. */
public record Erasures(LockedLake lake) {
    public static final String TABLE = "db.erasures";

    /** The statement also has a batch of digests. */
    private static final int PATHS_PER_STATEMENT = 1_000;

    /** Up to where in the change feed no table shows an erased row. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    record Checked(Map<String, Long> cursor) {}

    static final Notes.Key<Checked> CHECKED = new Notes.Key<>("bidlake.erasures-checked", Checked.class);

    /** Some erased rows of one table. */
    record Rows(String table, Query condition, List<Query> clearing) {
        /** Those in the snapshot's files since the cursor, in parts that each fit a statement. */
        List<Rows> since(Map<String, Long> cursor, Table loaded, @Nullable Snapshot snapshot) {
            return snapshot == null
                    ? List.of()
                    : Changes.filesSince(loaded, snapshot, cursor)
                            .map(paths -> Query.batches(paths, PATHS_PER_STATEMENT).stream()
                                    .map(this::inFiles)
                                    .toList())
                            .orElse(List.of(this));
        }

        private Rows inFiles(List<String> paths) {
            Query narrower = Query.of("\"$path\" IN (:paths) AND (:condition\n)")
                    .with("paths", paths)
                    .with("condition", condition);
            return new Rows(table, narrower, clearing);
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
                    .filter(table -> lake.deployment().hasTable(table.name()))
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
        return clearWhatHasLandedSince(new ArrayList<>());
    }

    /** For a repair, which has brought the person back itself. It leaves no file that holds them. */
    public List<String> purgeWhatHasLandedSince(Settlement settlement) {
        List<String> tables = new ArrayList<>();
        List<String> report = new ArrayList<>(clearWhatHasLandedSince(tables));
        Instant rewritten = lake.now();
        if (!tables.isEmpty()) {
            settlement.noteChanges();
        }
        tables.stream()
                .filter(table -> !new Purge(lake).expire(table, rewritten))
                .forEach(table -> report.add("The earlier snapshots of " + table + " stay until upkeep expires them."));
        return report;
    }

    private List<String> clearWhatHasLandedSince(List<String> rewritten) {
        if (!lake.deployment().hasTable(TABLE)) {
            return List.of();
        }
        Map<String, Long> known =
                new Notes(lake.catalog()).get(CHECKED).map(Checked::cursor).orElse(Map.of());
        Map<String, Long> cursor = new TreeMap<>();
        Purge purge = new Purge(lake);
        List<String> report = new ArrayList<>();
        List<Rows> landed = new ArrayList<>();
        for (Rows rows : rows()) {
            Table table = lake.deployment().table(rows.table());
            Changes.cursorAt(table).forEach(cursor::putIfAbsent);
            landed.addAll(rows.since(known, table, table.currentSnapshot()));
            // A tag of the last round may show what landed during it.
            report.addAll(purge.dropTags(rows, known));
        }
        clear(landed).forEach((table, count) -> {
            purge.rewrite(table);
            rewritten.add(table);
            report.add("Erased " + count + " more rows of " + table + ".");
        });
        if (!cursor.equals(known)) {
            lake.note(CHECKED, new Checked(cursor));
        }
        return report;
    }
}
