package io.bidlake.lake.maintain;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.PartitionField;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.util.PropertyUtil;

/** Merges a table's small files. Trino sorts them by the table's own order, and also rewrites each that has deleted rows. */
record Compaction(Sql sql, TableIdentifier name, Table table) {
    private static final long MEGABYTE = 1 << 20;
    /** A long history takes many rounds, and holds up none. */
    private static final int PARTITIONS_PER_ROUND = 7;
    /** Trino takes a statement of up to a million characters. */
    private static final int FILES_PER_STATEMENT = 2_000;

    void mergeNewFiles() {
        sql.execute(optimize(Math.min(16 * MEGABYTE, small()), Query.of("")));
    }

    /** Of the days up to that one. False if some are left for the next round. */
    boolean mergeFinishedDays(LocalDate last) {
        long small = small();
        Map<String, List<String>> byPartition = new TreeMap<>();
        try (CloseableIterable<FileScanTask> files = table.newScan().planFiles()) {
            for (FileScanTask file : files) {
                if (file.file().fileSizeInBytes() < small && !isAfter(file, last)) {
                    byPartition
                            .computeIfAbsent(file.spec().partitionToPath(file.partition()), unused -> new ArrayList<>())
                            .add(file.file().location());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        byPartition.values().removeIf(paths -> paths.size() < 2);
        byPartition.values().stream()
                .limit(PARTITIONS_PER_ROUND)
                .forEach(paths -> sql.execute(optimize(
                        small,
                        Query.of("WHERE \"$path\" IN (:paths)")
                                .with(
                                        "paths",
                                        paths.stream()
                                                .limit(FILES_PER_STATEMENT)
                                                .toList()))));
        return byPartition.size() <= PARTITIONS_PER_ROUND;
    }

    private static boolean isAfter(FileScanTask file, LocalDate last) {
        List<PartitionField> fields = file.spec().fields();
        return IntStream.range(0, fields.size())
                .anyMatch(index -> fields.get(index).transform().toString().equals("day")
                        && file.partition().get(index, Object.class) instanceof Integer day
                        && day > last.toEpochDay());
    }

    /** Well under the table's target, which sorted files fall short of, so that a full file is never merged again. */
    private long small() {
        // The metrics' newest file is written again in every round, so theirs are smaller.
        long usual = (name.toString().equals(Dataset.METRIC_DELTAS.table()) ? 64 : 256) * MEGABYTE;
        if (!table.properties().containsKey(TableProperties.WRITE_TARGET_FILE_SIZE_BYTES)) {
            table.updateProperties()
                    .set(TableProperties.WRITE_TARGET_FILE_SIZE_BYTES, Long.toString(usual))
                    .commit();
        }
        return PropertyUtil.propertyAsLong(table.properties(), TableProperties.WRITE_TARGET_FILE_SIZE_BYTES, usual)
                * 2
                / 5;
    }

    private Query optimize(long limit, Query where) {
        return Query.of("ALTER TABLE :table EXECUTE optimize(file_size_threshold => :limit) :where")
                .with("table", Query.name(name.namespace().toString(), name.name()))
                .with("limit", limit + "B")
                .with("where", where);
    }
}
