package io.bidlake.bench;

import static java.util.Objects.requireNonNullElseGet;

import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import io.bidlake.schemas.rows.RowLayout;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.LongConsumer;
import org.apache.iceberg.AppendFiles;
import org.apache.iceberg.PartitionKey;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.InternalRecordWrapper;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.data.parquet.GenericParquetWriter;
import org.apache.iceberg.io.DataWriter;
import org.apache.iceberg.parquet.Parquet;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.util.DateTimeUtil;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** Decodes one partition's flat Avro rows and writes them as Parquet, with no framework and one commit. */
public final class FloorLoop {
    private static final int ROWS_PER_REPORT = 20_000;

    private final Table table;
    private final Map<PartitionKey, DataWriter<Record>> files = new HashMap<>();

    private FloorLoop(Table table) {
        this.table = table;
    }

    /** Takes Kafka, the catalog, and the name of the table and of the consumer group. */
    public static void main(String[] args) throws IOException {
        Profile profile = new Profile(Map.of(Profile.BOOTSTRAP_SERVERS, args[0], "catalog.uri", args[1]));
        Map<TopicPartition, Long> ends;
        try (Deployment deployment = Deployment.of(profile);
                Topics topics = new Topics(deployment)) {
            ends = topics.ends(List.of(Dataset.BID_REQUESTS.topic()));
        }
        List.copyOf(ends.entrySet()).parallelStream().forEach(end -> {
            try (Deployment deployment = Deployment.of(profile)) {
                new FloorLoop(deployment.catalog().loadTable(TableIdentifier.of("db", args[2])))
                        .copy(deployment, args[2], end.getKey(), end.getValue());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        // Its CPU time can be read only while it lives.
        System.in.readAllBytes();
    }

    private void copy(Deployment deployment, String group, TopicPartition partition, long end) throws IOException {
        RowLayout layout = new RowLayouts(new MemoryRegistry(), "", 0).shipped(Dataset.BID_REQUESTS);
        List<Types.NestedField> columns = table.schema().columns();
        Record record = GenericRecord.create(table.schema());
        InternalRecordWrapper internal =
                new InternalRecordWrapper(table.schema().asStruct());
        PartitionKey day = new PartitionKey(table.spec(), table.schema());
        LongConsumer report = offset -> Topics.join(deployment
                .admin()
                .alterConsumerGroupOffsets(group, Map.of(partition, new OffsetAndMetadata(offset)))
                .all());
        try (Topics topics = new Topics(deployment)) {
            topics.read(Map.of(), Map.of(partition, end), message -> {
                Row row = layout.decode(message.value());
                for (int index = 0; index < columns.size(); index++) {
                    Object value = row.get(Column.named(columns.get(index).name()));
                    record.set(
                            index,
                            value instanceof Long millis
                                            && columns.get(index).type().typeId() == Type.TypeID.TIMESTAMP
                                    ? DateTimeUtil.timestamptzFromMicros(millis * 1_000)
                                    : value);
                }
                day.partition(internal.wrap(record));
                requireNonNullElseGet(files.get(day), () -> open(day.copy())).write(record);
                if (message.offset() % ROWS_PER_REPORT == 0) {
                    report.accept(message.offset());
                }
                return true;
            });
        }
        AppendFiles append = table.newAppend();
        for (DataWriter<Record> file : files.values()) {
            file.close();
            append.appendFile(file.toDataFile());
        }
        append.commit();
        report.accept(end);
    }

    private DataWriter<Record> open(PartitionKey day) {
        try {
            DataWriter<Record> file = Parquet.writeData(table.io()
                            .newOutputFile(table.locationProvider().newDataLocation(UUID.randomUUID() + ".parquet")))
                    .forTable(table)
                    .withPartition(day)
                    .createWriterFunc(GenericParquetWriter::create)
                    .build();
            files.put(day, file);
            return file;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
