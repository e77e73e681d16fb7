package io.bidlake.lake;

import io.bidlake.services.sql.Query;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.io.CloseableIterable;

/** Picks some of a table's files, and has Trino write them again. */
public final class DataFiles {
    private DataFiles() {}

    public static List<FileScanTask> of(Table table, Predicate<FileScanTask> wanted) {
        List<FileScanTask> found = new ArrayList<>();
        try (CloseableIterable<FileScanTask> files =
                CloseableIterable.filter(table.newScan().planFiles(), wanted)) {
            files.forEach(found::add);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return found;
    }

    public static List<Query> rewriting(Query table, Collection<FileScanTask> files) {
        return Query.batches(files.stream().map(file -> file.file().location()).toList()).stream()
                .map(paths -> Query.of(
                                "ALTER TABLE :table EXECUTE optimize(file_size_threshold => '1TB') WHERE \"$path\" IN (:paths)")
                        .with("table", table)
                        .with("paths", paths))
                .toList();
    }
}
