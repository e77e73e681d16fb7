package io.bidlake.lake.maintain;

import io.bidlake.lake.TableFiles;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.Changes;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.PartitionField;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.util.PropertyUtil;

/** Chooses which of a table's small files are merged, and with which. */
record Compaction(TableFiles files, Table table) {
    private static final long MEGABYTE = 1 << 20;
    /** A long history takes many rounds, and holds up none. */
    private static final int PARTITIONS_PER_ROUND = 7;

    /** So many whole hours before this one keep files of their own. */
    private static final int RECENT_HOURS = 3;

    /** Sorting doubles the cost, so it is left to the day's merge, unless that is past or would pass over so large a file. */
    void mergeNewFiles(Instant now) {
        long small = small();
        LocalDate finished = Maintenance.lastFinishedDay(now, ZoneOffset.UTC);
        for (List<FileScanTask> group : newFileGroups(table, Math.min(16 * MEGABYTE, small), now)) {
            long size = group.stream().mapToLong(FileScanTask::length).sum();
            files.rewrite(group, size >= small || group.stream().anyMatch(file -> !isAfter(file, finished)));
        }
    }

    /**
     * The files under that size and those with deleted rows, in groups to merge. A recent file goes only with those whose
     * newest event is in the same hour, so that a query for the last hours can skip the rest of the day by its bounds.
     */
    static Collection<List<FileScanTask>> newFileGroups(Table table, long limit, Instant now) {
        Optional<String> time = table.spec().fields().stream()
                .filter(field ->
                        List.of("day", "month").contains(field.transform().toString()))
                .map(field -> table.schema().findColumnName(field.sourceId()))
                .findFirst();
        Instant thisHour = now.truncatedTo(ChronoUnit.HOURS);
        Function<FileScanTask, Instant> hourOf = file -> time.flatMap(
                        column -> Changes.bound(table, column, file.file().upperBounds()))
                .map(last -> last.isAfter(thisHour) ? thisHour : last.truncatedTo(ChronoUnit.HOURS))
                .filter(hour -> !hour.isBefore(thisHour.minus(Duration.ofHours(RECENT_HOURS))))
                .orElse(Instant.EPOCH);
        return TableFiles.of(table.newScan().includeColumnStats(time.stream().toList())).stream()
                .filter(file -> file.length() < limit || !file.deletes().isEmpty())
                .collect(Collectors.groupingBy(file -> List.of(partitionOf(file), hourOf.apply(file))))
                .values()
                .stream()
                .flatMap(neighbours -> worthMerging(neighbours).stream())
                .collect(Collectors.groupingBy(hourOf))
                .values();
    }

    /** A file waits until the smaller ones add up to its size, so that a row is not written again in every round. */
    private static List<FileScanTask> worthMerging(List<FileScanTask> neighbours) {
        List<FileScanTask> chosen = new ArrayList<>(neighbours);
        chosen.sort(Comparator.comparingLong(FileScanTask::length).reversed());
        long rest = chosen.stream().mapToLong(FileScanTask::length).sum();
        for (FileScanTask file : List.copyOf(chosen)) {
            rest -= file.length();
            if (file.length() <= Math.max(MEGABYTE, rest) || !file.deletes().isEmpty()) {
                break;
            }
            chosen.remove(0);
        }
        return chosen.size() == 1 && chosen.get(0).deletes().isEmpty() ? List.of() : chosen;
    }

    /** Of the days up to that one. False if some are left for the next round. */
    boolean mergeFinishedDays(LocalDate last) {
        long small = small();
        Map<String, List<FileScanTask>> byPartition = TableFiles.of(table.newScan()).stream()
                .filter(file -> file.length() < small && !isAfter(file, last))
                .collect(Collectors.groupingBy(Compaction::partitionOf, TreeMap::new, Collectors.toList()));
        byPartition.values().removeIf(neighbours -> neighbours.size() < 2);
        byPartition.values().stream().limit(PARTITIONS_PER_ROUND).forEach(files::rewrite);
        return byPartition.size() <= PARTITIONS_PER_ROUND;
    }

    private static String partitionOf(FileScanTask file) {
        return file.spec().partitionToPath(file.partition());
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
        // A late delta has the metrics' file of its time written again, so theirs are smaller.
        long usual = (files.name().toString().equals(Dataset.METRIC_DELTAS.table()) ? 64 : 256) * MEGABYTE;
        if (!table.properties().containsKey(TableProperties.WRITE_TARGET_FILE_SIZE_BYTES)) {
            files.lake().checkHeld();
            table.updateProperties()
                    .set(TableProperties.WRITE_TARGET_FILE_SIZE_BYTES, Long.toString(usual))
                    .commit();
        }
        return PropertyUtil.propertyAsLong(table.properties(), TableProperties.WRITE_TARGET_FILE_SIZE_BYTES, usual)
                * 2
                / 5;
    }
}
