package io.bidlake.intake.send;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.commons.csv.CSVFormat;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class UntidyValuesTest {
    private static final int EVENTS = 1_000;
    /** Not 1,250, which a CSV file's other numbers can settle, and a message alone cannot. */
    private static final List<String> VALUES = List.of("""
            0|1|-1|-2|7|007|2.5|-80|0.1234567|1e3|1,450.00|24,90|1.450,5|1 450|1,45,000|$2|2 EUR|(3.00)|NaN|1.23457E+15|\
            ${AUCTION_PRICE}|{{ total }}|[VALUE]|%%X%%|NULL|null|\\N|-|n/a|unknown|AUDIT|true|No|usd|EUR|de|Italy|2,6|\
            a "b", c|Café|https://a.example/x|curl/8.5.0|Googlebot/2.1|1YYN|2026-01-10 19:29|10/Jan/2026:19:29:00 +0000|\
            01/10/2026|1768073340|20260110|WEp8wQAAAA""".split("\\|"));

    @TempDir
    private Path folder;

    @ParameterizedTest
    @EnumSource(names = {"IMPRESSIONS", "CLICKS", "CONVERSIONS"})
    void textGivesTheSameRowsAndRejectsAsCsvAsJsonAndAsAvro(RawTopic topic) throws IOException {
        Random random = new Random(20260401);
        List<String> names =
                topic.schema().getFields().stream().map(Schema.Field::name).toList();
        List<Map<String, String>> events = new ArrayList<>();
        for (int count = 0; count < EVENTS; count++) {
            Map<String, String> event =
                    new LinkedHashMap<>(Map.of(names.get(0), "e" + count, "received_at", "2026-01-11T00:00:00Z"));
            random.ints(4, 0, names.size())
                    .mapToObj(names::get)
                    .filter(name -> !name.equals("received_at"))
                    .forEach(name -> event.put(name, VALUES.get(random.nextInt(VALUES.size()))));
            events.add(event);
        }

        Sending json = Sending.of(
                topic,
                Files.write(
                        folder.resolve("json"),
                        events.stream().map(PlainJson::write).toList()));

        assertThat(json.rows()).hasSizeBetween(EVENTS / 2, EVENTS - 20);
        assertThat(json.rows().size() + json.quarantined().size()).isEqualTo(EVENTS);
        for (Path file : List.of(csv(names, events), avro(names, events))) {
            assertThat(results(Sending.of(topic, file))).as("%s", file).containsExactlyElementsOf(results(json));
        }
    }

    /** A number in a CSV file is not text that had to be coerced. Of two faults, a reject names whichever came first. */
    private static List<String> results(Sending sending) {
        List<String> results = new ArrayList<>();
        sending.rows().forEach(row -> {
            ((ObjectNode) row)
                    .withArrayProperty("warnings")
                    .removeIf(repair -> repair.asText().endsWith(":coerced"));
            results.add(row.toString());
        });
        sending.quarantined().forEach(reject -> results.add(reject.split(":", 2)[0]));
        return results;
    }

    private Path csv(List<String> names, List<Map<String, String>> events) throws IOException {
        List<String> lines = new ArrayList<>(List.of(String.join(",", names)));
        events.forEach(event -> lines.add(CSVFormat.RFC4180.format(
                names.stream().map(name -> event.getOrDefault(name, "")).toArray())));
        return Files.write(folder.resolve("csv"), lines);
    }

    private Path avro(List<String> names, List<Map<String, String>> events) throws IOException {
        SchemaBuilder.FieldAssembler<Schema> fields =
                SchemaBuilder.record("Text").fields();
        names.forEach(fields::optionalString);
        Schema schema = fields.endRecord();
        try (DataFileWriter<GenericRecord> file = new DataFileWriter<>(new GenericDatumWriter<>(schema))) {
            file.create(schema, folder.resolve("avro").toFile());
            for (Map<String, String> event : events) {
                GenericRecord record = new GenericData.Record(schema);
                event.forEach(record::put);
                file.append(record);
            }
        }
        return folder.resolve("avro");
    }
}
