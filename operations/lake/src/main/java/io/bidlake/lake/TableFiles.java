package io.bidlake.lake;

import io.bidlake.services.sql.Query;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.iceberg.DeleteFile;
import org.apache.iceberg.FileContent;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.ManifestFiles;
import org.apache.iceberg.RewriteFiles;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableScan;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.io.CloseableIterable;

/** What upkeep and erasure do to a table's files and snapshots. None of it changes a row. */
public record TableFiles(LockedLake lake, TableIdentifier name) {
    public static List<FileScanTask> of(TableScan scan) {
        return toList(scan.planFiles());
    }

    public static <T> List<T> toList(CloseableIterable<T> items) {
        try (items) {
            List<T> list = new ArrayList<>();
            items.forEach(list::add);
            return list;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Table load() {
        return lake.catalog().loadTable(name);
    }

    /** Trino merges those of each partition, sorts them by the table's own order, and leaves out their deleted rows. */
    public void rewrite(Collection<FileScanTask> files) {
        rewrite(files, true);
    }

    public void rewrite(Collection<FileScanTask> files, boolean sorted) {
        lake.sql().set("sorted_writing_enabled", sorted);
        Query.batches(files.stream().map(file -> file.file().location()).toList())
                .forEach(paths -> execute(Query.of("optimize(file_size_threshold => '1TB') WHERE \"$path\" IN (:paths)")
                        .with("paths", paths)));
        if (files.stream().anyMatch(file -> !file.deletes().isEmpty())) {
            dropUnusedDeletes(load(), lake::checkHeld);
        }
    }

    /** When Trino rewrites files by their paths, it leaves the files that marked their deleted rows in the table. */
    static void dropUnusedDeletes(Table table, Runnable beforeCommit) {
        Set<String> used = of(table.newScan()).stream()
                .flatMap(file -> file.deletes().stream())
                .map(DeleteFile::location)
                .collect(Collectors.toSet());
        List<DeleteFile> unused = table.currentSnapshot().deleteManifests(table.io()).stream()
                .flatMap(manifest ->
                        toList(ManifestFiles.readDeleteManifest(manifest, table.io(), table.specs())).stream())
                .filter(file -> file.content() == FileContent.POSITION_DELETES && !used.contains(file.location()))
                .toList();
        if (!unused.isEmpty()) {
            RewriteFiles change = table.newRewrite();
            unused.forEach(change::deleteFile);
            beforeCommit.run();
            change.commit();
        }
    }

    public void expireSnapshotsBefore(Instant time) {
        lake.sql().set("expire_snapshots_min_retention", "0s");
        execute(Query.of("expire_snapshots(retention_threshold => :age)")
                .with("age", Duration.between(time, lake.now()).toMillis() + "ms"));
    }

    /** Runs one of Trino's procedures on the table. */
    public void execute(Query procedure) {
        lake.sql()
                .execute(Query.of("ALTER TABLE :table EXECUTE :procedure")
                        .with("table", Query.name(name.namespace().toString(), name.name()))
                        .with("procedure", procedure));
    }
}
