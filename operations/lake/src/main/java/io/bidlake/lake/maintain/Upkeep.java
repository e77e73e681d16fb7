package io.bidlake.lake.maintain;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.erase.Erasures;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ControlTopic;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.jspecify.annotations.Nullable;

/** Keeps commits every few seconds from piling up files, snapshots and control messages. */
final class Upkeep {
    /** Well beyond any write that is under way. Files that a sink has announced are spared whatever their age. */
    private static final String ORPHAN_AGE = "1d";

    private static final String SMALL_FILE = "16MB";

    private final Deployment deployment;
    private final Sql sql;
    private final Duration snapshotAge;

    Upkeep(Deployment deployment, Sql sql, Duration snapshotAge) {
        this.deployment = deployment;
        this.sql = sql;
        this.snapshotAge = snapshotAge;
    }

    static void trimControlTopics(Deployment deployment) {
        List<ConnectorConfig> sinks = deployment.connect().sinks();
        try (Topics topics = new Topics(deployment)) {
            sinks.stream()
                    .filter(sink -> sinks.stream()
                                    .filter(other -> other.controlTopic().equals(sink.controlTopic()))
                                    .count()
                            == 1)
                    .forEach(sink -> new ControlTopic(topics, sink).trim(deployment.admin()));
        }
    }

    void run(Consumer<String> report) {
        Set<String> tables = new TreeSet<>(List.of(AuditTrail.TABLE, Erasures.TABLE));
        tables.addAll(Settlement.tables());
        Set<String> stalled = new HashSet<>();
        try (Topics topics = new Topics(deployment)) {
            for (ConnectorConfig sink : deployment.connect().sinks()) {
                tables.addAll(sink.knownTables());

                // Its snapshots say which of those files the table has already.
                if (new ControlTopic(topics, sink)
                                .uncommitted()
                                .age()
                                .multipliedBy(2)
                                .compareTo(snapshotAge)
                        > 0) {
                    stalled.addAll(sink.knownTables());
                }
            }
        }
        Query catalog = Query.name(deployment.profile().trinoCatalog());
        sql.execute(Query.of("SET SESSION :catalog.expire_snapshots_min_retention = '0s'")
                .with("catalog", catalog));
        sql.execute(Query.of("SET SESSION :catalog.remove_orphan_files_min_retention = :age")
                .with("catalog", catalog)
                .with("age", ORPHAN_AGE));
        for (String table : tables) {
            if (deployment.catalog().tableExists(TableIdentifier.parse(table))) {
                tidy(TableIdentifier.parse(table), stalled.contains(table)).ifPresent(report);
            }
        }
    }

    private Optional<String> tidy(TableIdentifier name, boolean stalled) {
        Table table = deployment.catalog().loadTable(name);
        if (table.currentSnapshot() == null) {
            return Optional.empty();
        }
        String before = size(table);
        if (!isTidy(table)) {
            // Trino sorts by the table's own sort order.
            execute(name, "optimize(file_size_threshold => :limit)", SMALL_FILE);
            execute(name, "optimize_manifests", null);
        }
        if (!stalled
                && snapshots(table)
                        .anyMatch(snapshot -> isExpired(snapshot) && !snapshot.equals(table.currentSnapshot()))) {
            execute(name, "expire_snapshots(retention_threshold => :limit)", snapshotAge.toSeconds() + "s");
            execute(name, "remove_orphan_files(retention_threshold => :limit)", ORPHAN_AGE);
        }
        table.refresh();
        return before.equals(size(table)) && !stalled
                ? Optional.empty()
                : Optional.of(name + ": from " + before + " to " + size(table)
                        + (stalled ? "; nothing was expired, because its connector has files to commit." : "."));
    }

    private void execute(TableIdentifier table, String procedure, @Nullable String limit) {
        sql.execute(Query.of("ALTER TABLE :table EXECUTE " + procedure)
                .with("table", Query.name(table.namespace().toString(), table.name()))
                .with("limit", limit));
    }

    /** Nothing has been written since the last compaction. */
    private static boolean isTidy(Table table) {
        return table.currentSnapshot().operation().equals("replace");
    }

    private boolean isExpired(Snapshot snapshot) {
        return snapshot.timestampMillis() < System.currentTimeMillis() - snapshotAge.toMillis();
    }

    private static Stream<Snapshot> snapshots(Table table) {
        return StreamSupport.stream(table.snapshots().spliterator(), false);
    }

    private static String size(Table table) {
        return table.currentSnapshot().summary().get("total-data-files") + " files in "
                + snapshots(table).count() + " snapshots";
    }
}
