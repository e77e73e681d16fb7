package io.bidlake.services.changes;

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
 * The times of a data file's rows, from the table's metadata.
 *
 * @param isNew whether its sequence number is, which stays true of its rows through compaction and the expiry of snapshots
 */
public record TimedFile(Instant first, Instant last, long rows, boolean isNew) {
    /** Stands for the rows that may have gone from a day in UTC. */
    public static TimedFile ofDay(Instant start) {
        return new TimedFile(start, start.plus(Duration.ofDays(1)).minusMillis(1), 0, true);
    }

    /**
     * The files after that sequence number, and if asked the others too. A compaction mixes old rows with new ones.
     * While the snapshot before it is there, that tells them apart.
     */
    public static List<TimedFile> of(Table table, String timeColumn, long known, boolean withOld) {
        Map<Long, Snapshot> beforeCompactions = new HashMap<>();
        for (Snapshot snapshot : table.snapshots()) {
            if (snapshot.sequenceNumber() > known && DataOperations.REPLACE.equals(snapshot.operation())) {
                Optional.ofNullable(snapshot.parentId())
                        .map(table::snapshot)
                        .ifPresent(parent -> beforeCompactions.put(snapshot.sequenceNumber(), parent));
            }
        }
        Set<String> seen = new HashSet<>();
        List<TimedFile> files = new ArrayList<>();
        Stream.concat(Stream.ofNullable(table.currentSnapshot()), beforeCompactions.values().stream())
                .flatMap(snapshot -> snapshot.dataManifests(table.io()).stream())
                .filter(manifest -> (withOld || manifest.sequenceNumber() > known) && seen.add(manifest.path()))
                .forEach(manifest -> forEachFile(table, manifest, file -> {
                    boolean isNew = file.dataSequenceNumber() > known
                            && !beforeCompactions.containsKey(file.fileSequenceNumber());
                    if (seen.add(file.location()) && (isNew || withOld) && !hasNoValues(table, file, timeColumn)) {
                        files.add(new TimedFile(
                                bound(table, timeColumn, file.lowerBounds()),
                                bound(table, timeColumn, file.upperBounds()),
                                file.recordCount(),
                                isNew));
                    }
                }));
        return files;
    }

    private static void forEachFile(Table table, ManifestFile manifest, Consumer<DataFile> reader) {
        try (ManifestReader<DataFile> files = ManifestFiles.read(manifest, table.io(), table.specs())) {
            files.forEach(reader);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read the files of " + table.name(), e);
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

    private static Instant bound(Table table, String name, @Nullable Map<Integer, ByteBuffer> bounds) {
        Types.NestedField column = table.schema().findField(name);
        ByteBuffer bound = bounds == null || column == null ? null : bounds.get(column.fieldId());
        if (bound == null) {
            throw new Failure("A file of " + table.name() + " has no bounds of " + name
                    + "; keep that column, with its statistics.");
        }
        return Instant.EPOCH.plus(Conversions.<Long>fromByteBuffer(Types.LongType.get(), bound), ChronoUnit.MICROS);
    }
}
