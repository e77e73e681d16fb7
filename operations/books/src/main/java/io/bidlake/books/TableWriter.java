package io.bidlake.books;

import io.bidlake.lake.LockedLake;
import io.bidlake.services.Failure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.OverwriteFiles;
import org.apache.iceberg.PartitionKey;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.GenericFileWriterFactory;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.exceptions.ValidationException;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.io.DataWriter;
import org.apache.iceberg.io.OutputFileFactory;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.jspecify.annotations.Nullable;

/** Writes rows to a table of the books, all in one commit or none. Open it before reading what decides the rows. */
final class TableWriter implements AutoCloseable {
    private static final Duration KEPT_FOR_READERS = Duration.ofHours(1);

    private final LockedLake lake;
    private final Table table;
    private final OverwriteFiles commit;
    private final Map<PartitionKey, DataWriter<Record>> files = new HashMap<>();
    private long rows;
    private boolean mayBeCommitted;

    TableWriter(LockedLake lake, BookTable book) {
        this.lake = lake;
        this.table = book.load(lake.catalog());
        this.commit = table.newOverwrite();
        Optional.ofNullable(table.currentSnapshot())
                .ifPresent(snapshot -> commit.validateFromSnapshot(snapshot.snapshotId()));
    }

    /** Takes records, and maps by column, that together make one row. */
    void add(Object... parts) {
        Record row = GenericRecord.create(table.schema());
        for (Object part : parts) {
            Rows.of(part)
                    .forEach((column, value) -> row.setField(
                            (String) column, stored(value, table.schema().findType((String) column))));
        }
        PartitionKey partition = new PartitionKey(table.spec(), table.schema());
        partition.partition(row);
        files.computeIfAbsent(partition, this::newFile).write(row);
        rows++;
    }

    private DataWriter<Record> newFile(PartitionKey partition) {
        OutputFileFactory names = OutputFileFactory.builderFor(table, 0, 0)
                .format(FileFormat.PARQUET)
                .build();
        boolean isPartitioned = table.spec().isPartitioned();
        return new GenericFileWriterFactory.Builder(table)
                .dataFileFormat(FileFormat.PARQUET)
                .build()
                .newDataWriter(
                        isPartitioned ? names.newOutputFile(partition) : names.newOutputFile(),
                        table.spec(),
                        isPartitioned ? partition : null);
    }

    private static @Nullable Object stored(@Nullable Object value, Type type) {
        if (value instanceof BigDecimal number) {
            return number.setScale(((Types.DecimalType) type).scale(), RoundingMode.UNNECESSARY);
        } else if (value instanceof Map<?, ?> map) {
            Map<Object, @Nullable Object> entries = new LinkedHashMap<>();
            map.forEach((key, entry) ->
                    entries.put(key, stored(entry, type.asMapType().valueType())));
            return entries;
        } else if (value instanceof String text && type.typeId() != Type.TypeID.STRING) {
            return type.typeId() == Type.TypeID.DATE ? LocalDate.parse(text) : OffsetDateTime.parse(text);
        }
        return value;
    }

    /** Gives their number. It fails if a command that had lost the lock has added rows meanwhile. */
    long append() {
        if (rows > 0) {
            commit.validateNoConflictingData();
            commit();
        }
        return rows;
    }

    /** In place of whole months. */
    void replace(Expression months) {
        commit.overwriteByRowFilter(months);
        commit();
        table.expireSnapshots()
                .expireOlderThan(lake.now().minus(KEPT_FOR_READERS).toEpochMilli())
                .commit();
    }

    private void commit() {
        closeFiles();
        files.values().forEach(file -> commit.addFile(file.toDataFile()));
        lake.checkHeld();
        mayBeCommitted = true;
        try {
            commit.commit();
        } catch (ValidationException e) {
            throw new Failure("Another command has written to " + table.name() + " meanwhile. Run this one again.", e);
        }
    }

    private void closeFiles() {
        try {
            for (DataWriter<Record> file : files.values()) {
                file.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write to " + table.name(), e);
        }
    }

    @Override
    public void close() {
        if (!mayBeCommitted) {
            closeFiles();
            files.values()
                    .forEach(file -> table.io().deleteFile(file.toDataFile().location()));
        }
    }
}
