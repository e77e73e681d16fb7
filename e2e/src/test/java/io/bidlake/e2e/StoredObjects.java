package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;

/** Reads every object of a stack's store, whether or not any table still refers to it. */
final class StoredObjects {
    private StoredObjects() {}

    /** The objects that hold any of the texts. */
    static List<Path> holding(Stack stack, String... texts) throws IOException {
        List<Path> found = new ArrayList<>();
        try (Stream<Path> files = Files.walk(stack.home().resolve("data/s3"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                String content = content(file);
                if (Arrays.stream(texts).anyMatch(content::contains)) {
                    found.add(file);
                }
            }
        }
        return found;
    }

    /** Its bytes, and what they decode to. */
    private static String content(Path file) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        StringBuilder content = new StringBuilder(new String(bytes, ISO_8859_1));
        if (content.indexOf("PAR1") == 0) {
            appendParquet(file, content);
        } else if (content.indexOf("Obj\1") == 0) {
            try (DataFileReader<Object> rows = new DataFileReader<>(file.toFile(), new GenericDatumReader<>())) {
                rows.forEach(content::append);
            }
        } else if (content.indexOf("\37\213") == 0) {
            content.append(new String(new GZIPInputStream(new ByteArrayInputStream(bytes)).readAllBytes(), ISO_8859_1));
        }
        return content.toString();
    }

    private static void appendParquet(Path file, StringBuilder content) throws IOException {
        try (ParquetFileReader reader = ParquetFileReader.open(
                new LocalInputFile(file),
                ParquetReadOptions.builder(new PlainParquetConfiguration()).build())) {
            MessageType schema = reader.getFileMetaData().getSchema();
            for (PageReadStore pages = reader.readNextRowGroup(); pages != null; pages = reader.readNextRowGroup()) {
                RecordReader<Group> rows = new ColumnIOFactory()
                        .getColumnIO(schema)
                        .getRecordReader(pages, new GroupRecordConverter(schema));
                for (long left = pages.getRowCount(); left > 0; left--) {
                    content.append(rows.read());
                }
            }
        }
    }
}
