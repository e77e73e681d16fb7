package io.bidlake.books.discrepancies;

import static java.util.Objects.requireNonNull;

import io.bidlake.rules.Pricing;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.settings.ExchangeRates;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.data.GenericFileWriterFactory;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.io.DataWriter;
import org.apache.iceberg.io.OutputFileFactory;
import org.apache.iceberg.types.Types;

/** A partner's log as a table that lasts for one command. It holds ids, times and money, and nothing personal. */
public final class LogTable implements AutoCloseable {
    private static final String PREFIX = "partner_log_";
    private static final Schema SCHEMA = new Schema(
            Types.NestedField.optional(1, "entry", Types.LongType.get()),
            Types.NestedField.optional(2, "id", Types.StringType.get()),
            Types.NestedField.optional(3, "time", Types.TimestampType.withZone()),
            Types.NestedField.optional(4, "spend", Types.DecimalType.of(38, 12)),
            Types.NestedField.optional(5, "spend_usd", Types.DecimalType.of(38, 12)),
            Types.NestedField.optional(6, "party", Types.StringType.get()));

    final TableIdentifier name;
    final ZoneId zone;
    final NavigableSet<LocalDate> days = new TreeSet<>();
    final Set<String> currencies = new TreeSet<>();
    /** What it has in the partner's column: the partner, and a few of the others. */
    final Set<String> parties = new TreeSet<>();

    final LongSummaryStatistics times = new LongSummaryStatistics();
    boolean lacksRates;
    long rows;

    private final long createdAt = System.currentTimeMillis();
    private final Catalog catalog;
    private final Partner partner;
    private final ExchangeRates rates;
    private final String defaultCurrency;
    private final Table table;
    private final DataWriter<Record> file;

    public LogTable(Catalog catalog, Partner partner, ZoneId zone, ExchangeRates rates, String defaultCurrency) {
        this.catalog = catalog;
        this.partner = partner;
        this.zone = zone;
        this.rates = rates;
        this.defaultCurrency = defaultCurrency;
        // A command that was killed has left its table behind.
        catalog.listTables(Namespace.of("db")).stream()
                .filter(other -> other.name().matches(PREFIX + "\\d{13}_\\d+")
                        && other.name()
                                        .compareTo(PREFIX
                                                + (createdAt
                                                        - Duration.ofDays(1).toMillis()))
                                < 0)
                .forEach(other -> catalog.dropTable(other, true));
        name = TableIdentifier.of(
                "db", PREFIX + createdAt + "_" + ProcessHandle.current().pid());
        table = catalog.createTable(
                name,
                SCHEMA,
                PartitionSpec.unpartitioned(),
                Map.of(TableProperties.PARQUET_ROW_GROUP_SIZE_BYTES, Integer.toString(16 << 20)));
        file = new GenericFileWriterFactory.Builder(table)
                .dataFileFormat(FileFormat.PARQUET)
                .build()
                .newDataWriter(OutputFileFactory.builderFor(table, 0, 0).build().newOutputFile(), table.spec(), null);
    }

    /** The entry is its place in the log. */
    public synchronized void add(long entry, Row impression) {
        Pricing.price(impression, rates, defaultCurrency);
        Record row = GenericRecord.create(SCHEMA);
        row.set(0, entry);
        row.set(1, impression.get(Column.IMPRESSION_ID));
        if (impression.get(partner.column()) instanceof String party) {
            row.set(5, party);
            if (parties.size() < 3 || party.equals(partner.id())) {
                parties.add(party);
            }
        }
        // An event without a time is dated when it is read.
        if (impression.eventTime() < createdAt) {
            Instant time = Instant.ofEpochMilli(impression.eventTime());
            row.set(2, time.atOffset(ZoneOffset.UTC));
            times.accept(impression.eventTime());
            days.add(LocalDate.ofInstant(time, zone));
        }
        if (impression.get(Column.WIN_PRICE) instanceof BigDecimal price
                && impression.get(Column.MULTIPLIER) instanceof BigDecimal multiplier) {
            row.set(3, price.multiply(multiplier).movePointLeft(3).setScale(12, RoundingMode.HALF_EVEN));
            row.set(4, impression.get(Column.SPEND_USD));
            currencies.add(requireNonNull(impression.text(Column.WIN_CURRENCY)));
            lacksRates |= impression.get(Column.SPEND_USD) == null;
        }
        file.write(row);
        rows++;
    }

    void commit() throws IOException {
        file.close();
        table.newFastAppend().appendFile(file.toDataFile()).commit();
    }

    @Override
    public synchronized void close() {
        try {
            file.close();
            // The catalog deletes only what was committed.
            table.io().deleteFile(file.toDataFile().location());
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write to " + name, e);
        } finally {
            catalog.dropTable(name, true);
        }
    }
}
