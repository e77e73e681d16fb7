package io.bidlake.api.metrics;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.landing.DatasetViews;
import io.bidlake.services.sql.Query;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.SnapshotChanges;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.data.IcebergGenerics;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.util.ContentFileUtil;
import org.jspecify.annotations.Nullable;

/** A table of the metrics as of one snapshot, which it lacks until its first commit. */
record MetricsTable(String name, Table table, @Nullable Snapshot snapshot) {
    private static final int MAX_NAMED_FILES = 2_000;

    static MetricsTable now(Catalog catalog, String name) {
        Table table = catalog.loadTable(TableIdentifier.parse(name));
        return new MetricsTable(name, table, table.currentSnapshot());
    }

    MetricsTable at(Snapshot other) {
        return new MetricsTable(name, table, other);
    }

    /** Empty if they do not lead from there to here, or the columns have changed on the way. */
    Optional<List<Snapshot>> commitsSince(MetricsTable earlier) {
        Snapshot known = earlier.snapshot;
        if (known == null) {
            return snapshot == null ? Optional.of(List.of()) : Optional.empty();
        }
        return Changes.commitsSince(table, known.sequenceNumber())
                .filter(unused -> table.uuid().equals(earlier.table.uuid()))
                .filter(commits ->
                        commits.stream().allMatch(commit -> Objects.equals(commit.schemaId(), known.schemaId())));
    }

    Query rows() {
        return snapshot == null
                ? DatasetViews.withoutRows(Dataset.METRIC_DELTAS)
                : rows(snapshot.snapshotId(), Query.of("true"));
    }

    private Query rows(long snapshotId, Query condition) {
        return DatasetViews.asOf(Dataset.METRIC_DELTAS, name, table, snapshotId, condition);
    }

    List<Slice> appendedBy(Snapshot commit, Instant since) {
        List<Slice> slices = new ArrayList<>();
        try (CloseableIterable<Record> rows = IcebergGenerics.read(table)
                .appendsBetween(commit.parentId(), commit.snapshotId())
                .where(Expressions.greaterThanOrEqual("window_start", since.toString()))
                .build()) {
            rows.forEach(row -> slices.add(Slice.of(row, RecentMetrics.ALWAYS)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return slices;
    }

    /** The rows after the commit, and with the opposite sign those before it, of the files that it has touched. */
    Query changedBy(Snapshot commit) {
        SnapshotChanges changes =
                SnapshotChanges.builderFor(table).snapshot(commit).build();
        Set<@Nullable String> files = new HashSet<>();
        List.of(changes.addedDataFiles(), changes.removedDataFiles())
                .forEach(some -> some.forEach(file -> files.add(file.location())));
        List.of(changes.addedDeleteFiles(), changes.removedDeleteFiles())
                .forEach(some -> some.forEach(file -> files.add(ContentFileUtil.referencedDataFileLocation(file))));
        // A file of deletes may not say which file they are for.
        Query touched = files.isEmpty() || files.contains(null) || files.size() > MAX_NAMED_FILES
                ? Query.of("true")
                : Query.of("\"$path\" IN (:files)").with("files", files);
        return Query.file("metrics/changes")
                .with("after", rows(commit.snapshotId(), touched))
                .with("before", rows(commit.parentId(), touched));
    }
}
