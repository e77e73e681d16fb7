package io.bidlake.lake.settle;

import static java.util.Objects.requireNonNull;

import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.TableFiles;
import io.bidlake.rules.Review.Change;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.services.TableScans;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.iceberg.DeleteFiles;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.data.GenericFileWriterFactory;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.io.DataWriter;
import org.apache.iceberg.io.OutputFileFactory;

/** The table of plans. A plan is some rows as they are and as they should be, and is known by its time and a random id. */
final class Journal {
    static final String TABLE = "db.settlement_journal";

    private static final int ROWS_PER_FILE = 50_000;

    private final LockedLake lake;
    private final Map<String, Columns> byTable = new HashMap<>();

    Journal(LockedLake lake) {
        this.lake = lake;
        FactTable.NOTICES.forEach(fact -> byTable.put(fact.dataset().table(), new Columns(fact.dataset())));
    }

    String newPlan() {
        return lake.now().truncatedTo(ChronoUnit.MILLIS) + " " + UUID.randomUUID();
    }

    /** What the audit trail knows it by. */
    static Instant timeOf(String plan) {
        return Instant.parse(plan.substring(0, plan.indexOf(' ')));
    }

    private Table load() {
        return lake.catalog().loadTable(TableIdentifier.parse(TABLE));
    }

    void add(String plan, List<Change> changes) {
        if (changes.isEmpty()) {
            return;
        }
        Table table = load();
        DataWriter<Record> file = new GenericFileWriterFactory.Builder(table)
                .dataFileFormat(FileFormat.PARQUET)
                .build()
                .newDataWriter(OutputFileFactory.builderFor(table, 0, 0).build().newOutputFile(), table.spec(), null);
        try (file) {
            Record entry = GenericRecord.create(table.schema());
            for (Change change : changes) {
                Row row = change.before();
                Columns used = requireNonNull(byTable.get(row.dataset().table()));
                entry.setField("plan", plan);
                entry.setField("table_name", row.dataset().table());
                entry.setField("event_timestamp", timeIn(row, Column.EVENT_TIMESTAMP));
                entry.setField("source_partition", row.get(Column.SOURCE_PARTITION));
                entry.setField("source_offset", row.get(Column.SOURCE_OFFSET));
                entry.setField("received_at", timeIn(row, Column.RECEIVED_AT));
                entry.setField("old_facts", used.factsOf(row));
                entry.setField("new_facts", used.factsOf(change.after()));
                file.write(entry);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write to " + TABLE, e);
        }
        lake.checkHeld();
        table.newFastAppend().appendFile(file.toDataFile()).commit();
    }

    private static OffsetDateTime timeIn(Row row, Column column) {
        return Instant.ofEpochMilli((Long) requireNonNull(row.get(column))).atOffset(ZoneOffset.UTC);
    }

    void forEach(String plan, Consumer<Change> reader) {
        TableScans.forEachRow(lake.catalog(), TABLE, Expressions.equal("plan", plan), List.of("*"), entry -> {
            Function<String, Row> row = facts -> requireNonNull(byTable.get((String) entry.getField("table_name")))
                    .row((Map<?, ?>) entry.getField(facts))
                    .set(Column.SOURCE_PARTITION, entry.getField("source_partition"))
                    .set(Column.SOURCE_OFFSET, entry.getField("source_offset"))
                    .set(
                            Column.RECEIVED_AT,
                            ((OffsetDateTime) entry.getField("received_at"))
                                    .toInstant()
                                    .toEpochMilli());
            reader.accept(new Change(row.apply("old_facts"), row.apply("new_facts")));
        });
    }

    /** A new plan, of what the function makes of each change of another. */
    String derive(String plan, Function<Change, Optional<Change>> function) {
        String derived = newPlan();
        List<Change> changes = new ArrayList<>();
        forEach(plan, change -> {
            function.apply(change).ifPresent(changes::add);
            if (changes.size() == ROWS_PER_FILE) {
                add(derived, changes);
                changes.clear();
            }
        });
        add(derived, changes);
        return derived;
    }

    /**
     * The files are listed before the lock is checked, so a holder that stalls can never take its successor's. They have
     * personal data, so they go at once.
     */
    void clear() {
        Table table = load();
        List<String> files = TableFiles.of(table.newScan()).stream()
                .map(file -> file.file().location())
                .toList();
        if (!files.isEmpty()) {
            lake.status("Clearing the journal");
            lake.checkHeld();
            DeleteFiles deletion = table.newDelete();
            files.forEach(deletion::deleteFile);
            deletion.commit();
            files.forEach(table.io()::deleteFile);
        }
    }
}
