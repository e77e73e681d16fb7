package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** A dry run of files, and what it said. The quarantine has each reject's reason, detail and payload. */
record Sending(
        List<JsonNode> rows, List<String> quarantined, List<String> report, String summary, List<String> suggestions) {
    static Sending of(RawTopic topic, Path... paths) throws IOException {
        return of(new Feed(topic, null, null, null, DeclaredColumns.NONE, false, null), paths);
    }

    static Sending of(Feed feed, Path... paths) throws IOException {
        List<String> printed = new ArrayList<>();
        List<String> report = new ArrayList<>();
        List<String> quarantined = new ArrayList<>();
        Shipment.Destination both = (payload, outcome, isDuplicate) -> {
            Shipment.printing(printed::add).accept(payload, outcome, isDuplicate);
            if (isDuplicate) {
                quarantined.add("DUPLICATE");
            } else if (outcome instanceof Outcome.Rejected bad) {
                quarantined.add(bad.reason() + ": " + bad.detail() + "\n" + new String(payload, UTF_8));
            }
        };
        Shipment shipment = new Shipment(feed, Consents.byDefault(), new MemoryRegistry(), both, report::add, 100);
        EventFiles.expand(List.of(paths)).forEach(shipment::add);
        List<JsonNode> rows = new ArrayList<>();
        for (String row : printed) {
            rows.add(PlainJson.MAPPER.readTree(row));
        }
        return new Sending(rows, quarantined, report, shipment.summary(false), shipment.suggestedColumns());
    }

    /** Each row as its values of those columns. */
    List<String> values(String... columns) {
        return rows.stream()
                .map(row -> Arrays.stream(columns)
                        .map(column -> row.path(column).isNumber()
                                ? row.path(column).decimalValue().toPlainString()
                                : row.path(column).asText())
                        .collect(Collectors.joining(" ")))
                .toList();
    }
}
