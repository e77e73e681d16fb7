package io.bidlake.intake.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.intake.send.JsonSplitter;
import io.bidlake.intake.send.Preview;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.encoding.Payload;
import io.bidlake.openrtb.encoding.Payloads;
import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Base64;
import java.util.NoSuchElementException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.iceberg.catalog.Catalog;
import org.jspecify.annotations.Nullable;

/**
 * Rejects as JSON Lines, to be corrected by hand or by script. The message is under {@code event} if it can be shown as
 * a JSON object, else under {@code text}, else under {@code base64}.
 */
public final class RejectFile {
    private RejectFile() {}

    /** Writes those that have not been replayed to a new file, and gives their number. */
    public static long export(Deployment deployment, Reject.Selection selection, Path file) throws IOException {
        ReplayLedger ledger = new ReplayLedger(deployment);
        Catalog catalog = deployment.catalog();
        if (Files.exists(file)) {
            throw new Failure(file + " exists already, and may hold corrections; choose another name.");
        }
        Preview preview = Preview.of(deployment);
        Payloads payloads = new Payloads(deployment.registry());
        AtomicLong count = new AtomicLong();
        Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        try (PrintWriter lines = new PrintWriter(Files.newBufferedWriter(file))) {
            selection.forEach(catalog, reject -> {
                if (!ledger.has(reject)) {
                    lines.println(line(reject, payloads, preview));
                    count.incrementAndGet();
                }
            });
            if (lines.checkError()) {
                throw new Failure("Cannot write all of " + file + ".");
            }
        }
        return count.get();
    }

    private static String line(Reject reject, Payloads payloads, Preview preview) {
        ObjectNode line = PlainJson.MAPPER
                .createObjectNode()
                .put("source_topic", reject.topic().topic())
                .put("source_partition", reject.partition())
                .put("source_offset", reject.offset())
                .put(
                        "record_timestamp",
                        Instant.ofEpochMilli(reject.recordTime()).toString())
                .put("reason", reject.reason())
                .put("detail", reject.detail());
        if (reject.exchange() != null) {
            line.put("exchange", reject.exchange());
        }
        if (reject.reason().equals(RejectReason.DUPLICATE.name())
                && preview.of(reject.topic(), reject.payload(), reject.recordTime(), reject.exchange())
                        instanceof Outcome.Accepted counted) {
            line.put("duplicate_of", counted.identity());
        }
        String text = asText(reject, payloads);
        if (text == null) {
            return line.put("base64", reject.payload()).toString();
        }
        try {
            if (PlainJson.MAPPER.readTree(text) instanceof ObjectNode event) {
                return PlainJson.MAPPER.writeValueAsString(line.deepCopy().set("event", withoutNulls(event)));
            }
        } catch (JsonProcessingException | NumberFormatException e) {
            // That is why it was rejected.
        }
        return line.put("text", text).toString();
    }

    /** Gives each reject to the reader, and each line that is not one to the other. */
    public static void read(Path file, Consumer<Reject> reader, Consumer<String> badLines) throws IOException {
        try (InputStream bytes = Files.newInputStream(file)) {
            JsonSplitter.objects(bytes, (where, json) -> {
                Reject reject;
                try {
                    reject = parse(PlainJson.MAPPER.readTree(json));
                } catch (IOException | IllegalArgumentException | DateTimeException | NoSuchElementException e) {
                    badLines.accept(
                            file + ", " + where
                                    + ": not JSON in UTF-8 with the source_* and record_timestamp of the export, and one of event, text and base64");
                    return;
                }
                reader.accept(reject);
            });
        }
    }

    private static Reject parse(JsonNode line) throws IOException {
        byte[] payload = line.has("event")
                ? line.get("event").toString().getBytes(UTF_8)
                : line.has("text")
                        ? line.get("text").asText().getBytes(UTF_8)
                        : Base64.getDecoder().decode(line.required("base64").asText());
        return new Reject(
                RawTopic.named(line.path("source_topic").asText()).orElseThrow(),
                Integer.parseInt(line.path("source_partition").asText()),
                Long.parseLong(line.path("source_offset").asText()),
                line.path("reason").asText(),
                line.path("detail").asText(),
                Instant.parse(line.path("record_timestamp").asText()).toEpochMilli(),
                payload,
                line.path("exchange").textValue(),
                line.path("reason").asText().equals(RejectReason.DUPLICATE.name())
                        ? line.required("duplicate_of").asText()
                        : null);
    }

    private static @Nullable String utf8(byte[] payload) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(payload)).toString();
        } catch (CharacterCodingException e) {
            return null;
        }
    }

    private static @Nullable String asText(Reject reject, Payloads payloads) {
        try {
            Payload payload = payloads.of(reject.topic(), reject.payload());
            return payload instanceof Payload.Json json
                    ? utf8(json.text())
                    : payload.tree().toString();
        } catch (Rejection e) {
            return WireFormat.frameLength(reject.payload()) > 0 ? null : utf8(reject.payload());
        }
    }

    private static JsonNode withoutNulls(JsonNode node) {
        if (node instanceof ObjectNode object) {
            object.removeNulls();
        }
        node.forEach(RejectFile::withoutNulls);
        return node;
    }
}
