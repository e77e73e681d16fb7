package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.Spans;
import io.bidlake.lake.TimeRange;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Failure;
import io.bidlake.services.landing.Landings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.DataOperations;
import org.apache.iceberg.ManifestFile;
import org.apache.iceberg.ManifestFiles;
import org.apache.iceberg.ManifestReader;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.types.Conversions;
import org.apache.iceberg.types.Types;
import org.jspecify.annotations.Nullable;

/**
 * Finds the event times that need settling from the tables' metadata, and reads no row. A file is new if its sequence
 * number is, which stays true of its rows through compaction and the expiry of snapshots.
 */
final class Unsettled {
    /** What one plan takes on. A day is never split. */
    private static final long ROWS_PER_SLICE = 3_000_000;

    private static final int DAYS_PER_SLICE = 31;

    private final NavigableMap<Instant, Spans> spansByDay = new TreeMap<>();
    private final Map<Instant, Long> rowsByDay = new HashMap<>();
    private final Map<String, Long> sequenceNumbers = new TreeMap<>();

    /** Takes the files after those sequence numbers, if there are any, and whatever is in the range, if there is one. */
    Unsettled(Landings landings, @Nullable Map<String, Long> settled, @Nullable TimeRange range) {
        Stream<String> facts = FactTable.ALL.stream()
                .map(FactTable::dataset)
                .filter(dataset -> dataset != Dataset.NO_BIDS)
                .flatMap(dataset -> landings.tables(dataset).stream());
        for (String name : Stream.concat(facts, Stream.of(Voids.TABLE)).toList()) {
            Table table = landings.load(name);
            Snapshot snapshot = table.currentSnapshot();
            if (snapshot != null) {
                // By its uuid, since a table that is made anew counts from 1 again.
                sequenceNumbers.put(table.uuid().toString(), snapshot.sequenceNumber());
                long known = settled == null
                        ? Long.MAX_VALUE
                        : settled.getOrDefault(table.uuid().toString(), -1L);
                read(table, snapshot, known, range);
            }
        }
    }

    /** A compaction mixes settled rows with new ones. While the snapshot before it is there, that tells them apart. */
    private void read(Table table, Snapshot current, long known, @Nullable TimeRange range) {
        Map<Long, Snapshot> beforeCompactions = new HashMap<>();
        for (Snapshot snapshot : table.snapshots()) {
            if (snapshot.sequenceNumber() > known && DataOperations.REPLACE.equals(snapshot.operation())) {
                Optional.ofNullable(snapshot.parentId())
                        .map(table::snapshot)
                        .ifPresent(parent -> beforeCompactions.put(snapshot.sequenceNumber(), parent));
            }
        }
        Set<String> seen = new HashSet<>();
        Stream.concat(Stream.of(current), beforeCompactions.values().stream())
                .flatMap(snapshot -> snapshot.dataManifests(table.io()).stream())
                .filter(manifest -> (range != null || manifest.sequenceNumber() > known) && seen.add(manifest.path()))
                .forEach(manifest -> forEachFile(table, manifest, file -> {
                    if (seen.add(file.location())) {
                        boolean isNew = file.dataSequenceNumber() > known
                                && !beforeCompactions.containsKey(file.fileSequenceNumber());
                        add(table, file, range, isNew);
                    }
                }));
    }

    private static void forEachFile(Table table, ManifestFile manifest, Consumer<DataFile> reader) {
        try (ManifestReader<DataFile> files = ManifestFiles.read(manifest, table.io(), table.specs())) {
            files.forEach(reader);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read the files of " + table.name(), e);
        }
    }

    private void add(Table table, DataFile file, @Nullable TimeRange range, boolean isNew) {
        Types.NestedField column = table.schema().findField("event_timestamp");
        if (column != null && hasNoValues(table, file, column.fieldId())) {
            // A connector dropped the times. Repair deletes such rows, and leaves their file.
            return;
        }
        Instant first = bound(table, file.lowerBounds());
        Instant last = bound(table, file.upperBounds());
        if (isNew) {
            add(first, last, file.recordCount());
        } else if (range != null && !last.isBefore(range.start()) && first.isBefore(range.end())) {
            add(
                    Collections.max(List.of(first, range.start())),
                    Collections.min(List.of(last, range.end().minusMillis(1))),
                    file.recordCount());
        }
    }

    /** A file that is older than the column has counts only for those of lower ids. */
    private static boolean hasNoValues(Table table, DataFile file, int column) {
        Map<Integer, Long> nulls = requireNonNullElse(file.nullValueCounts(), Map.of());
        return Objects.equals(nulls.get(column), file.recordCount())
                || (!nulls.isEmpty()
                        && Collections.max(nulls.keySet()) < column
                        && table.schemas().values().stream().anyMatch(schema -> schema.findField(column) == null));
    }

    private static Instant bound(Table table, @Nullable Map<Integer, ByteBuffer> bounds) {
        Types.NestedField column = table.schema().findField("event_timestamp");
        ByteBuffer bound = bounds == null || column == null ? null : bounds.get(column.fieldId());
        if (bound == null) {
            throw new Failure("A file of " + table.name()
                    + " has no bounds of event_timestamp; keep that column, with its statistics.");
        }
        return Instant.EPOCH.plus(Conversions.<Long>fromByteBuffer(Types.LongType.get(), bound), ChronoUnit.MICROS);
    }

    private void add(Instant first, Instant last, long rows) {
        Instant day = first.truncatedTo(ChronoUnit.DAYS);
        spansByDay.computeIfAbsent(day, unused -> new Spans()).add(first, last);
        rowsByDay.merge(day, rows, Long::sum);
    }

    /** Where the tables stood, by their uuids. */
    Map<String, Long> sequenceNumbers() {
        return sequenceNumbers;
    }

    Optional<Instant> firstDay() {
        return spansByDay.keySet().stream().findFirst();
    }

    /** Oldest first. */
    List<Spans> slices() {
        List<Spans> slices = new ArrayList<>();
        long rows = 0;
        for (Map.Entry<Instant, Spans> day : spansByDay.entrySet()) {
            long more = rowsByDay.getOrDefault(day.getKey(), 0L);
            if (slices.isEmpty()
                    || rows + more > ROWS_PER_SLICE
                    || slices.get(slices.size() - 1).days().count() >= DAYS_PER_SLICE) {
                slices.add(new Spans());
                rows = 0;
            }
            slices.get(slices.size() - 1).addAll(day.getValue());
            rows += more;
        }
        return slices;
    }
}
