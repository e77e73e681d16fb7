package io.bidlake.services;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.data.IcebergGenerics;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.io.CloseableIterable;

/** Reads tables through Iceberg itself, deletes applied, so that no query engine is needed. */
public final class TableScans {
    private TableScans() {}

    /** A table that does not exist has no rows. */
    public static void forEachRow(
            Catalog catalog, String table, Expression filter, List<String> columns, Consumer<Record> reader) {
        TableIdentifier name = TableIdentifier.parse(table);
        if (!catalog.tableExists(name)) {
            return;
        }
        try (CloseableIterable<Record> rows = IcebergGenerics.read(catalog.loadTable(name))
                .select(columns)
                .where(filter)
                .build()) {
            rows.forEach(reader);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + table, e);
        }
    }
}
