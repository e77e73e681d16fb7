package io.bidlake.lake.maintain;

import io.bidlake.lake.DataFiles;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.PartitionField;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.util.PropertyUtil;

/** Merges a table's small files. Trino sorts them by the table's own order, and also rewrites each that has deleted rows. */
record Compaction(Sql sql, TableIdentifier name, Table table) {
    private static final long MEGABYTE = 1 << 20;
    /** A long history takes many rounds, and holds up none. */
    private static final int PARTITIONS_PER_ROUND = 7;

    void mergeNewFiles() {
        sql.execute(Query.of("ALTER TABLE :table EXECUTE optimize(file_size_threshold => :limit)")
                .with("table", quotedName())
                .with("limit", Math.min(16 * MEGABYTE, small()) + "B"));
    }

    /** Of the days up to that one. False if some are left for the next round. */
    boolean mergeFinishedDays(LocalDate last) {
        long small = small();
        Map<String, List<FileScanTask>> byPartition =
                DataFiles.of(table, file -> file.file().fileSizeInBytes() < small && !isAfter(file, last)).stream()
                        .collect(Collectors.groupingBy(
                                file -> file.spec().partitionToPath(file.partition()),
                                TreeMap::new,
                                Collectors.toList()));
        byPartition.values().removeIf(files -> files.size() < 2);
        byPartition.values().stream()
                .limit(PARTITIONS_PER_ROUND)
                .flatMap(files -> DataFiles.rewriting(quotedName(), files).stream())
                .forEach(sql::execute);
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

    private Query quotedName() {
        return Query.name(name.namespace().toString(), name.name());
    }
}
