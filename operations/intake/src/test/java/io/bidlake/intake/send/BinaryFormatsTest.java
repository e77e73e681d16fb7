package io.bidlake.intake.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BinaryFormatsTest {
    @TempDir
    private Path folder;

    private Path avro(String codec) throws IOException {
        Schema schema = SchemaBuilder.record("Mine")
                .fields()
                .requiredString("click_id")
                .requiredInt("position")
                .endRecord();
        Path file = folder.resolve("clicks");
        try (DataFileWriter<GenericRecord> writer = new DataFileWriter<GenericRecord>(new GenericDatumWriter<>())
                .setCodec(CodecFactory.fromString(codec))
                .create(schema, file.toFile())) {
            for (int position = 1; position <= 2; position++) {
                writer.append(new GenericRecordBuilder(schema)
                        .set("click_id", "c" + position)
                        .set("position", position)
                        .build());
                writer.sync();
            }
        }
        return file;
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "deflate", "snappy", "zstandard", "bzip2"})
    void avroKeepsItsOwnFields(String codec) throws IOException {
        Sending sending = Sending.of(RawTopic.CLICKS, avro(codec));

        assertThat(sending.values("click_id", "position")).containsExactly("c1 1", "c2 2");
        assertThat(sending.report()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 16, 18, 20, 21})
    void aCutAvroFileIsNotTakenForAWholeOne(int missingBytes) throws IOException {
        Path file = avro("null");
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) - missingBytes));

        Sending sending = Sending.of(RawTopic.CLICKS, file);

        assertThat(sending.values("click_id")).containsExactly("c1");
        assertThat(sending.report()).singleElement().asString().contains("after record 1");
    }

    @Test
    void parquetKeepsItsDecimalsTimesAndLists() throws IOException {
        MessageType schema = MessageTypeParser.parseMessageType("""
                message request {
                  required int64 id (INTEGER(64, false));
                  optional int96 event_timestamp;
                  optional int64 received_at (TIMESTAMP(MICROS, true));
                  optional group imp (LIST) { repeated group list { optional group element { optional int64 bidfloor (DECIMAL(12, 4)); } } }
                }""");
        Group row = new SimpleGroup(schema)
                .append("id", -1L)
                .append("event_timestamp", new NanoTime(2_461_051, TimeUnit.HOURS.toNanos(19)))
                .append("received_at", 1_768_071_660_000_000L);
        Group imps = row.addGroup("imp");
        List.of(12_500L, 5L)
                .forEach(floor -> imps.addGroup("list").addGroup("element").append("bidfloor", floor));
        Path file = folder.resolve("requests");
        try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(new LocalOutputFile(file))
                .withType(schema)
                .withCompressionCodec(CompressionCodecName.SNAPPY)
                .build()) {
            writer.write(row);
        }

        assertThat(Sending.of(RawTopic.BID_REQUESTS, file).values("imp_bidfloor", "event_timestamp", "received_at"))
                .containsExactly(
                        "1.25 2026-01-10T19:00:00Z 2026-01-10T19:01:00Z",
                        "0.0005 2026-01-10T19:00:00Z 2026-01-10T19:01:00Z");

        assertThat(Sending.of(RawTopic.BID_REQUESTS, file).values("request_id")).containsOnly("18446744073709551615");

        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 100));
        assertThat(Sending.of(RawTopic.BID_REQUESTS, file).report())
                .singleElement()
                .asString()
                .contains("damaged or cut off");
    }
}
