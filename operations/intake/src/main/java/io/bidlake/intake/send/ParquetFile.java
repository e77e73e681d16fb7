package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Parquet file's rows as JSON, one row group at a time. Parquet's own Avro reader is no use here: it drops the
 * scale of decimals that are stored as integers, as most writers store prices.
 */
final class ParquetFile {

    private static final long JULIAN_DAY_OF_1970 = 2_440_588;

    private ParquetFile() {}

    static void read(Path file, Consumer<Entry> out) throws IOException {
        long count = 0;
        try (ParquetFileReader reader = parquet(
                () -> ParquetFileReader.open(
                        new LocalInputFile(file),
                        ParquetReadOptions.builder(new PlainParquetConfiguration())
                                .build()),
                count)) {
            MessageType schema = reader.getFileMetaData().getSchema();
            for (int index = 0; index < reader.getRowGroups().size(); index++) {
                try (PageReadStore pages = parquet(reader::readNextRowGroup, count)) {
                    RecordReader<Group> rows = parquet(
                            () -> new ColumnIOFactory()
                                    .getColumnIO(schema)
                                    .getRecordReader(pages, new GroupRecordConverter(schema)),
                            count);
                    for (long left = pages.getRowCount(); left > 0; left--) {
                        byte[] json = PlainJson.MAPPER.writeValueAsBytes(parquet(() -> object(rows.read()), count));
                        out.accept(Entry.of("row " + ++count, json));
                    }
                }
            }
        }
    }

    private static <T> T parquet(Callable<T> step, long rowsRead) throws IOException {
        try {
            return step.call();
        } catch (OutOfMemoryError e) {
            throw new IOException(
                    "a row group of the Parquet file does not fit in memory; raise -Xmx in BIDLAKE_JAVA_OPTS", e);
        } catch (Exception e) {
            throw new IOException("the Parquet file is damaged or cut off after row " + rowsRead, e);
        }
    }

    private static Map<String, @Nullable Object> object(Group group) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int field = 0; field < group.getType().getFieldCount(); field++) {
            Object value = field(group, field);
            if (value != null) {
                object.put(group.getType().getFieldName(field), value);
            }
        }
        return object;
    }

    private static @Nullable Object field(Group group, int field) {
        List<@Nullable Object> values = new ArrayList<>();
        Type type = group.getType().getType(field);
        for (int index = 0; index < group.getFieldRepetitionCount(field); index++) {
            values.add(
                    type.isPrimitive()
                            ? scalar(group, field, index, type.asPrimitiveType())
                            : nested(group.getGroup(field, index)));
        }
        return type.isRepetition(Type.Repetition.REPEATED) ? values : values.isEmpty() ? null : values.get(0);
    }

    private static @Nullable Object nested(Group group) {
        LogicalTypeAnnotation kind = group.getType().getLogicalTypeAnnotation();
        if (kind instanceof LogicalTypeAnnotation.ListLogicalTypeAnnotation) {
            return field(group, 0);
        } else if (kind instanceof LogicalTypeAnnotation.MapLogicalTypeAnnotation) {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>();
            for (int index = 0; index < group.getFieldRepetitionCount(0); index++) {
                entries.put(String.valueOf(field(group.getGroup(0, index), 0)), field(group.getGroup(0, index), 1));
            }
            return entries;
        }
        // The standard form of a list wraps each item in a repeated group of this name.
        boolean wrapsItem = group.getType().isRepetition(Type.Repetition.REPEATED)
                && group.getType().getFieldCount() == 1
                && List.of("list", "bag").contains(group.getType().getName());
        return wrapsItem ? field(group, 0) : object(group);
    }

    private static Object scalar(Group group, int field, int index, PrimitiveType type) {
        Object stored = switch (type.getPrimitiveTypeName()) {
            case BOOLEAN -> group.getBoolean(field, index);
            case INT32 -> (long) group.getInteger(field, index);
            case INT64 -> group.getLong(field, index);
            case FLOAT -> group.getFloat(field, index);
            case DOUBLE -> group.getDouble(field, index);
            case INT96 -> {
                NanoTime time = NanoTime.fromBinary(group.getInt96(field, index));
                yield TimeUnit.DAYS.toMillis(time.getJulianDay() - JULIAN_DAY_OF_1970)
                        + TimeUnit.NANOSECONDS.toMillis(time.getTimeOfDayNanos());
            }
            case BINARY, FIXED_LEN_BYTE_ARRAY -> group.getBinary(field, index).getBytes();
        };
        LogicalTypeAnnotation kind = type.getLogicalTypeAnnotation();
        if (kind instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            return new BigDecimal(
                    stored instanceof byte[] bytes ? new BigInteger(bytes) : BigInteger.valueOf((Long) stored),
                    decimal.getScale());
        } else if (kind instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation time) {
            return switch (time.getUnit()) {
                case MILLIS -> stored;
                case MICROS -> TimeUnit.MICROSECONDS.toMillis((Long) stored);
                case NANOS -> TimeUnit.NANOSECONDS.toMillis((Long) stored);
            };
        } else if (kind instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation whole && !whole.isSigned()) {
            return BigInteger.valueOf((Long) stored).mod(BigInteger.TWO.pow(whole.getBitWidth()));
        } else if (kind instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation) {
            ByteBuffer halves = ByteBuffer.wrap((byte[]) stored);
            return new UUID(halves.getLong(), halves.getLong()).toString();
        }
        return stored instanceof byte[] text ? text(text) : stored;
    }

    /** Older writers do not mark text as such. What is not text, such as a binary id, becomes hex. */
    private static String text(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        return Arrays.equals(text.getBytes(UTF_8), bytes)
                ? text
                : HexFormat.of().formatHex(bytes);
    }
}
