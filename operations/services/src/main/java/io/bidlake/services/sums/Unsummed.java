package io.bidlake.services.sums;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.Commits;
import io.bidlake.services.changes.TimedFile;
import io.bidlake.services.landing.Landings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.apache.iceberg.ContentFile;
import org.apache.iceberg.DataOperations;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.SnapshotChanges;
import org.apache.iceberg.Table;

/** The times at which a data set's rows may differ from what the stored sums have of them. It reads no row. */
public final class Unsummed {
    private final List<TimedFile> changes = new ArrayList<>();
    private final Map<String, Long> snapshots = new TreeMap<>();
    private boolean hasLostTrack;

    public Unsummed(Landings landings, Dataset dataset, Summed summed) {
        Map<String, Long> known = summed.snapshots().getOrDefault(dataset.table(), Map.of());
        List<Table> tables =
                landings.tables(dataset).stream().map(landings::load).toList();
        String time = TrafficCounts.timeColumn(dataset);
        for (Table table : tables) {
            String uuid = table.uuid().toString();
            Optional.ofNullable(Commits.newest(table)).ifPresent(id -> snapshots.put(uuid, id));
            Optional<List<Snapshot>> commits = Commits.since(table, known.get(uuid));
            hasLostTrack |= commits.isEmpty();
            commits.filter(some -> !some.stream().map(Snapshot::operation).allMatch(DataOperations.REPLACE::equals))
                    .ifPresent(some -> {
                        changes.addAll(TimedFile.of(table, time, some.get(0).sequenceNumber() - 1, false));
                        some.stream().filter(Unsummed::removesRows).forEach(commit -> addRemovals(table, time, commit));
                    });
        }
        hasLostTrack |= !snapshots.keySet().containsAll(known.keySet());
        if (hasLostTrack) {
            changes.clear();
            tables.forEach(table -> changes.addAll(TimedFile.of(table, time, -1, false)));
        }
    }

    /** An update adds as many as it removes, and so shows in its new files. */
    private static boolean removesRows(Snapshot commit) {
        ToLongFunction<String> count = name -> Long.parseLong(commit.summary().getOrDefault(name, "0"));
        return !List.of(DataOperations.APPEND, DataOperations.REPLACE).contains(commit.operation())
                && (count.applyAsLong("added-equality-deletes") > 0
                        || count.applyAsLong("added-records")
                                != count.applyAsLong("deleted-records") + count.applyAsLong("added-position-deletes"));
    }

    /** Only their partitions tell when removed rows happened. */
    private void addRemovals(Table table, String time, Snapshot commit) {
        SnapshotChanges files =
                SnapshotChanges.builderFor(table).snapshot(commit).build();
        Consumer<ContentFile<?>> addDay = file -> {
            PartitionSpec spec = requireNonNull(table.specs().get(file.specId()));
            int field = spec.fields().stream()
                    .map(each -> each.transform() + " " + table.schema().findColumnName(each.sourceId()))
                    .toList()
                    .indexOf("day " + time);
            if (field < 0) {
                hasLostTrack = true;
            } else if (file.partition().get(field, Object.class) instanceof Integer day) {
                changes.add(TimedFile.ofDay(Instant.EPOCH.plus(Duration.ofDays(day))));
            }
        };
        files.removedDataFiles().forEach(addDay);
        files.addedDeleteFiles().forEach(addDay);
    }

    public List<TimedFile> changes() {
        return changes;
    }

    /** If so, the changes are all that the tables have, and rows may also have gone at any other time. */
    public boolean hasLostTrack() {
        return hasLostTrack;
    }

    /** Where the tables stood, by their uuids. */
    public Map<String, Long> snapshots() {
        return snapshots;
    }
}
