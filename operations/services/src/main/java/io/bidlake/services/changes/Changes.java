package io.bidlake.services.changes;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.services.Failure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.iceberg.ContentFile;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.DataOperations;
import org.apache.iceberg.ManifestFile;
import org.apache.iceberg.ManifestFiles;
import org.apache.iceberg.ManifestReader;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.SnapshotChanges;
import org.apache.iceberg.Table;
import org.apache.iceberg.types.Conversions;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.util.SnapshotUtil;
import org.jspecify.annotations.Nullable;

/**
 * The change feed: the times at which some tables' rows have changed since a reader's cursor. It reads only the tables'
 * metadata, so no writer has to announce anything.
 */
public final class Changes {
    /**
     * A new data file, or a day in UTC from which rows were removed.
     *
     * @param first the least value of the time column
     * @param last the greatest
     * @param receivedSince the least {@code received_at}, or the start of 1970 if that is not known
     * @param isAppended false if the rows are known to be new versions of older ones
     */
    public record Change(
            Instant first, Instant last, long rows, Instant receivedSince, boolean isRemoval, boolean isAppended) {
        public static Change removalFrom(Instant day) {
            return new Change(day, day.plus(Duration.ofDays(1)).minusMillis(1), 0, Instant.EPOCH, true, false);
        }
    }

    private static final long NOTHING_KNOWN = -1;

    private final String timeColumn;
    private final List<Change> all = new ArrayList<>();
    private final Map<String, Long> cursor = new TreeMap<>();
    private boolean hasLostTrack;

    /**
     * The cursor has a sequence number for each table's uuid, since a table that is made anew counts from 1 again. All of
     * a table that it lacks is new. It may also name other tables.
     */
    public Changes(List<Table> tables, String timeColumn, Map<String, Long> cursor) {
        this.timeColumn = timeColumn;
        for (Table table : tables) {
            this.cursor.putAll(cursorAt(table));
            long known = known(table, cursor);
            Optional<List<Snapshot>> commits = known == NOTHING_KNOWN ? Optional.empty() : commitsSince(table, known);
            hasLostTrack |= commits.isEmpty() && cursor.containsKey(table.uuid().toString());
            if (commits.isEmpty() || !commits.get().stream().allMatch(Changes::isCompaction)) {
                addNewFiles(table, known);
                newestFirst(table)
                        .takeWhile(commit -> known != NOTHING_KNOWN && commit.sequenceNumber() > known)
                        .filter(Changes::removesRows)
                        .forEach(commit -> addRemovals(table, commit));
            }
        }
    }

    public List<Change> all() {
        return all;
    }

    /** The times that the new files span. */
    public Spans newTimes() {
        Spans times = new Spans();
        all.stream().filter(change -> !change.isRemoval()).forEach(file -> times.add(file.first(), file.last()));
        return times;
    }

    /** Where these tables stood. A reader stores it once it has dealt with the changes. */
    public Map<String, Long> cursor() {
        return cursor;
    }

    /** Whether removals may be missing, as when snapshots have expired unread. The new files are all there even so. */
    public boolean hasLostTrack() {
        return hasLostTrack;
    }

    /** The cursor of a reader that has seen all of the table. */
    public static Map<String, Long> cursorAt(Table table) {
        Snapshot current = table.currentSnapshot();
        return current == null ? Map.of() : Map.of(table.uuid().toString(), current.sequenceNumber());
    }

    /**
     * The paths of those of a snapshot's data files that were written after the cursor, by a compaction too. Empty if the
     * cursor tells nothing of the table, so that any file may be new.
     */
    public static Optional<List<String>> filesSince(Table table, Snapshot snapshot, Map<String, Long> cursor) {
        long known = known(table, cursor);
        if (known == NOTHING_KNOWN) {
            return Optional.empty();
        }
        List<String> paths = new ArrayList<>();
        forEachFile(table, Stream.of(snapshot).filter(some -> some.sequenceNumber() > known), known, file -> {
            if (file.fileSequenceNumber() > known) {
                paths.add(file.location());
            }
        });
        return Optional.of(paths);
    }

    /** The commits after that sequence number, oldest first. Empty if some have expired, or the table was rolled back. */
    public static Optional<List<Snapshot>> commitsSince(Table table, long known) {
        List<Snapshot> commits = new ArrayList<>(newestFirst(table)
                .takeWhile(commit -> commit.sequenceNumber() > known)
                .toList());
        Collections.reverse(commits);
        boolean isWhole = newestFirst(table).anyMatch(commit -> commit.sequenceNumber() == known)
                || (!commits.isEmpty() && commits.get(0).sequenceNumber() == known + 1);
        return isWhole && !isRolledBack(table, known) ? Optional.of(commits) : Optional.empty();
    }

    /** A rollback may bring back any old row, so after one nothing counts as known. */
    private static long known(Table table, Map<String, Long> cursor) {
        Long known = cursor.get(table.uuid().toString());
        return known == null || isRolledBack(table, known) ? NOTHING_KNOWN : known;
    }

    private static boolean isRolledBack(Table table, long known) {
        return table.currentSnapshot() == null
                || newestFirst(table)
                        .filter(commit -> commit.sequenceNumber() <= known || commit.parentId() == null)
                        .findFirst()
                        .filter(commit -> commit.sequenceNumber() != known)
                        .isPresent();
    }

    private static Stream<Snapshot> newestFirst(Table table) {
        return StreamSupport.stream(SnapshotUtil.currentAncestors(table).spliterator(), false);
    }

    public static boolean isCompaction(Snapshot commit) {
        return DataOperations.REPLACE.equals(commit.operation());
    }

    /** A compaction mixes old rows with new ones. While the snapshot before it is there, that tells them apart. */
    private void addNewFiles(Table table, long known) {
        Map<Long, Snapshot> beforeCompactions = new HashMap<>();
        newestFirst(table)
                .filter(commit -> known != NOTHING_KNOWN && commit.sequenceNumber() > known && isCompaction(commit))
                .forEach(commit -> Optional.ofNullable(commit.parentId())
                        .map(table::snapshot)
                        .ifPresent(parent -> beforeCompactions.put(commit.sequenceNumber(), parent)));
        Set<Long> updates = newestFirst(table)
                .filter(commit -> DataOperations.OVERWRITE.equals(commit.operation()))
                .map(Snapshot::sequenceNumber)
                .collect(Collectors.toSet());
        Stream<Snapshot> snapshots =
                Stream.concat(Stream.ofNullable(table.currentSnapshot()), beforeCompactions.values().stream());
        forEachFile(table, snapshots, known, file -> {
            if (file.dataSequenceNumber() > known
                    && !beforeCompactions.containsKey(file.fileSequenceNumber())
                    && !hasNoValues(table, file, timeColumn)) {
                Supplier<Failure> unbounded = () -> new Failure("A file of " + table.name() + " has no bounds of "
                        + timeColumn + "; keep that column, with its statistics.");
                all.add(new Change(
                        bound(table, timeColumn, file.lowerBounds()).orElseThrow(unbounded),
                        bound(table, timeColumn, file.upperBounds()).orElseThrow(unbounded),
                        file.recordCount(),
                        bound(table, "received_at", file.lowerBounds()).orElse(Instant.EPOCH),
                        false,
                        !updates.contains(file.fileSequenceNumber())));
            }
        });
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
    private void addRemovals(Table table, Snapshot commit) {
        SnapshotChanges files =
                SnapshotChanges.builderFor(table).snapshot(commit).build();
        Set<Integer> days = new TreeSet<>();
        Consumer<ContentFile<?>> addDay = file -> {
            int field = requireNonNull(table.specs().get(file.specId())).fields().stream()
                    .map(each -> each.transform() + " " + table.schema().findColumnName(each.sourceId()))
                    .toList()
                    .indexOf("day " + timeColumn);
            if (field < 0) {
                hasLostTrack = true;
            } else if (file.partition().get(field, Object.class) instanceof Integer day) {
                days.add(day);
            }
        };
        files.removedDataFiles().forEach(addDay);
        files.addedDeleteFiles().forEach(addDay);
        days.forEach(day -> all.add(Change.removalFrom(Instant.EPOCH.plus(Duration.ofDays(day)))));
    }

    /** Each file once, of the manifests that were written after that sequence number. */
    private static void forEachFile(Table table, Stream<Snapshot> snapshots, long known, Consumer<DataFile> reader) {
        Set<String> seen = new HashSet<>();
        for (ManifestFile manifest : snapshots
                .flatMap(snapshot -> snapshot.dataManifests(table.io()).stream())
                .filter(manifest -> manifest.sequenceNumber() > known && seen.add(manifest.path()))
                .toList()) {
            try (ManifestReader<DataFile> files = ManifestFiles.read(manifest, table.io(), table.specs())) {
                for (DataFile file : files) {
                    if (seen.add(file.location())) {
                        reader.accept(file);
                    }
                }
            } catch (IOException e) {
                throw new UncheckedIOException("Cannot read the files of " + table.name(), e);
            }
        }
    }

    /**
     * As when a connector dropped the times: repair deletes such rows, and leaves their file. A file that is older than
     * the column has counts only for those of lower ids.
     */
    private static boolean hasNoValues(Table table, DataFile file, String name) {
        Types.NestedField column = table.schema().findField(name);
        Map<Integer, Long> nulls = requireNonNullElse(file.nullValueCounts(), Map.of());
        return column != null
                && (Objects.equals(nulls.get(column.fieldId()), file.recordCount())
                        || (!nulls.isEmpty()
                                && Collections.max(nulls.keySet()) < column.fieldId()
                                && table.schemas().values().stream()
                                        .anyMatch(schema -> schema.findField(column.fieldId()) == null)));
    }

    /** A time column's value in a file's lower or upper bounds. */
    public static Optional<Instant> bound(Table table, String name, @Nullable Map<Integer, ByteBuffer> bounds) {
        return Optional.ofNullable(table.schema().findField(name))
                .filter(column -> column.type().typeId() == Type.TypeID.TIMESTAMP)
                .map(column -> bounds == null ? null : bounds.get(column.fieldId()))
                .map(bound -> Conversions.<Long>fromByteBuffer(Types.LongType.get(), bound))
                .map(micros -> Instant.EPOCH.plus(micros, ChronoUnit.MICROS));
    }
}
