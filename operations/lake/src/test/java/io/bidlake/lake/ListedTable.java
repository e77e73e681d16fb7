package io.bidlake.lake;

import static org.apache.iceberg.types.Types.NestedField.optional;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.DataFiles;
import org.apache.iceberg.DeleteFile;
import org.apache.iceberg.FileMetadata;
import org.apache.iceberg.Metrics;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.RewriteFiles;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.inmemory.InMemoryCatalog;
import org.apache.iceberg.types.Conversions;
import org.apache.iceberg.types.Types;

/** {@code db.impressions} in memory, with metadata that lists files which do not exist. Times are minutes from a midnight. */
public record ListedTable(InMemoryCatalog catalog, Table table) {
    public static Instant at(int minute) {
        return Instant.parse("2030-01-15T00:00:00Z").plusSeconds(60L * minute);
    }

    public static ListedTable create() {
        InMemoryCatalog catalog = new InMemoryCatalog();
        catalog.initialize("test", Map.of());
        catalog.createNamespace(Namespace.of("db"));
        Schema schema = new Schema(
                optional(1, "event_timestamp", Types.TimestampType.withZone()),
                optional(2, "received_at", Types.TimestampType.withZone()));
        PartitionSpec byDay =
                PartitionSpec.builderFor(schema).day("event_timestamp").build();
        return new ListedTable(catalog, catalog.createTable(TableIdentifier.parse("db.impressions"), schema, byDay));
    }

    /** It has ten rows, which were received a minute after they happened. */
    public DataFile file(int first, int last, long bytes) {
        return DataFiles.builder(table.spec())
                .withPath("/" + UUID.randomUUID() + ".parquet")
                .withPartitionPath("event_timestamp_day=" + at(first).toString().substring(0, 10))
                .withFileSizeInBytes(bytes)
                .withMetrics(new Metrics(10L, null, null, null, null, bounds(first), bounds(last)))
                .build();
    }

    private static Map<Integer, ByteBuffer> bounds(int minute) {
        return Map.of(1, micros(minute), 2, micros(minute + 1));
    }

    private static ByteBuffer micros(int minute) {
        return Conversions.toByteBuffer(Types.LongType.get(), at(minute).toEpochMilli() * 1000);
    }

    public DataFile append(int first, int last, long bytes) {
        DataFile file = file(first, last, bytes);
        table.newAppend().appendFile(file).commit();
        return file;
    }

    public DataFile append(int first, int last) {
        return append(first, last, 1000);
    }

    /** Marks all of the file's rows as deleted. */
    public DeleteFile deletesOf(DataFile file) {
        return FileMetadata.deleteFileBuilder(table.spec())
                .ofPositionDeletes()
                .withPath("/" + UUID.randomUUID() + ".parquet")
                .withPartition(file.partition())
                .withReferencedDataFile(file.location())
                .withFileSizeInBytes(100)
                .withRecordCount(file.recordCount())
                .build();
    }

    /** As Trino does it. */
    public DataFile compact(int first, int last, DataFile... files) {
        DataFile merged = file(first, last, 1000);
        RewriteFiles rewrite = table.newRewrite()
                .validateFromSnapshot(table.currentSnapshot().snapshotId())
                .dataSequenceNumber(table.currentSnapshot().sequenceNumber());
        List.of(files).forEach(rewrite::deleteFile);
        rewrite.addFile(merged).commit();
        return merged;
    }

    public void expireAllButCurrent() {
        table.expireSnapshots()
                .expireOlderThan(Long.MAX_VALUE)
                .cleanExpiredFiles(false)
                .commit();
    }
}
