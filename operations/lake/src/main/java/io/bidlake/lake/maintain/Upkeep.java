package io.bidlake.lake.maintain;

import io.bidlake.lake.AuditTrail;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TableFiles;
import io.bidlake.lake.TimeTravel;
import io.bidlake.lake.erase.Erasures;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.Notes;
import io.bidlake.services.Problems;
import io.bidlake.services.Topics;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ControlTopic;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sums.Summed;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.SnapshotRef;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;

/** Keeps commits every few seconds from piling up files, snapshots and control messages. */
record Upkeep(LockedLake lake, Duration snapshotAge, TimeTravel timeTravel, Instant roundStart) {
    /** Well beyond any write that is under way. Files that a sink has announced are spared whatever their age. */
    private static final String ORPHAN_AGE = "1d";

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

    /** Gives a line for each table that has failed. */
    List<String> run(Consumer<String> report) {
        Set<String> tables = new TreeSet<>(List.of(AuditTrail.TABLE, Erasures.TABLE));
        tables.addAll(Settlement.tables());
        tables.addAll(Summed.TABLES);
        Landings landings = Landings.stored(lake.catalog());
        Arrays.stream(Dataset.values()).forEach(dataset -> tables.addAll(landings.tables(dataset)));
        List<ConnectorConfig> stalled = new ArrayList<>();
        for (ConnectorConfig sink : lake.deployment().connect().sinks()) {
            tables.addAll(sink.knownTables());
            // Its snapshots say which of those files the table has already.
            Duration waited =
                    new ControlTopic(lake.topics(), sink).uncommitted().age();
            if (waited.multipliedBy(2).compareTo(snapshotAge) > 0) {
                stalled.add(sink);
            }
        }
        List<String> failures = new ArrayList<>();
        for (String table : tables) {
            try {
                if (lake.deployment().hasTable(table)) {
                    tidy(
                                    TableIdentifier.parse(table),
                                    stalled.stream().anyMatch(sink -> sink.mayFill(table)),
                                    landings.tables(Dataset.REJECTED_EVENTS).contains(table),
                                    landings.notes())
                            .ifPresent(report);
                }
            } catch (RuntimeException e) {
                // The other tables need their turn all the same, unless another command has taken over.
                lake.checkHeld();
                failures.add(table + ": " + Problems.describe(e));
            }
        }
        return failures;
    }

    private Optional<String> tidy(TableIdentifier name, boolean stalled, boolean hasRejects, Notes notes) {
        TableFiles files = new TableFiles(lake, name);
        Table table = files.load();
        if (table.currentSnapshot() == null) {
            return Optional.empty();
        }
        String before = size(table);
        long firstSequenceNumber = table.currentSnapshot().sequenceNumber();
        if (!Changes.isCompaction(table.currentSnapshot())) {
            new Compaction(files, table).mergeNewFiles(timeTravel.now());
        }
        table.refresh();
        // The others hold personal data that is meant to go soon.
        if (!hasRejects
                && !name.namespace().toString().equals("quarantine")
                && !name.toString().equals(Settlement.JOURNAL)) {
            Snapshot compacted = snapshots(table)
                    .filter(snapshot ->
                            snapshot.sequenceNumber() > firstSequenceNumber && Changes.isCompaction(snapshot))
                    .max(Comparator.comparingLong(Snapshot::sequenceNumber))
                    .orElse(table.currentSnapshot());
            timeTravel.tag(lake, table, compacted.snapshotId());
        }
        if (!stalled) {
            expireSnapshots(files, table);
            tidyOnceADay(files, table, notes);
        }
        table.refresh();
        return before.equals(size(table)) && !stalled
                ? Optional.empty()
                : Optional.of(name + ": from " + before + " to " + size(table)
                        + (stalled ? "; nothing was expired, because its connector has files to commit." : "."));
    }

    /** What lists all of a table's files. */
    private void tidyOnceADay(TableFiles files, Table table, Notes notes) {
        LocalDate day = Maintenance.lastFinishedDay(timeTravel.now(), ZoneOffset.UTC);
        Notes.Key<String> tidied = new Notes.Key<>("bidlake.tidied-day." + files.name(), String.class);
        if (!notes.get(tidied).equals(Optional.of(day.toString()))
                && new Compaction(files, table).mergeFinishedDays(day)) {
            files.execute(Query.of("optimize_manifests"));
            lake.sql().set("remove_orphan_files_min_retention", ORPHAN_AGE);
            files.execute(
                    Query.of("remove_orphan_files(retention_threshold => :age)").with("age", ORPHAN_AGE));
            lake.note(tidied, day.toString());
        }
    }

    /** By their age at the round's start, since the next settlement needs those from then on. */
    private void expireSnapshots(TableFiles files, Table table) {
        Instant oldest = roundStart.minus(snapshotAge);
        Set<Long> named =
                table.refs().values().stream().map(SnapshotRef::snapshotId).collect(Collectors.toSet());
        if (snapshots(table)
                .anyMatch(snapshot ->
                        snapshot.timestampMillis() < oldest.toEpochMilli() && !named.contains(snapshot.snapshotId()))) {
            files.expireSnapshotsBefore(oldest);
        }
    }

    private static Stream<Snapshot> snapshots(Table table) {
        return StreamSupport.stream(table.snapshots().spliterator(), false);
    }

    private static String size(Table table) {
        return table.currentSnapshot().summary().get("total-data-files") + " files in "
                + snapshots(table).count() + " snapshots";
    }
}
