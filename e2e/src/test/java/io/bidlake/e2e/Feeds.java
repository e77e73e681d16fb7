package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.schemas.RawHeaders;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeader;

/** Messages of a story that happened some days ago, to be sent topic by topic in any order. JSON may use single quotes. */
final class Feeds {
    private final Stack stack;
    private final Instant start;

    private boolean isBackfill = true;
    private final Map<RawTopic, List<String>> unsent = new EnumMap<>(RawTopic.class);

    /** The story starts at noon, in UTC. */
    Feeds(Stack stack, int daysAgo) {
        this.stack = stack;
        this.start = Instant.now()
                .truncatedTo(ChronoUnit.DAYS)
                .minus(Duration.ofDays(daysAgo))
                .plus(Duration.ofHours(12));
    }

    /** Whether what lands from now on is marked as history. */
    Feeds asBackfill(boolean isMarked) {
        isBackfill = isMarked;
        return this;
    }

    LocalDate day() {
        return LocalDate.ofInstant(start, ZoneOffset.UTC);
    }

    /** Takes the message's fields, without their braces. */
    Feeds at(long second, RawTopic topic, String fields) {
        return at(start.plusSeconds(second).toString(), topic, fields);
    }

    Feeds at(String time, RawTopic topic, String fields) {
        unsent.computeIfAbsent(topic, unused -> new ArrayList<>())
                .add(("{" + fields + ",'event_timestamp':'" + time + "'}").replace('\'', '"'));
        return this;
    }

    /** Sends what those topics have, and returns when it is in the tables. So nothing that is sent later is joined to it. */
    Feeds land(RawTopic... topics) {
        Map<TopicPartition, Long> before = stack.ends(RawTopic.names());
        stack.with(deployment -> {
            try (KafkaProducer<byte[], byte[]> producer = deployment.newProducer(Map.of())) {
                for (RawTopic topic : topics) {
                    unsent.get(topic)
                            .forEach(message -> producer.send(new ProducerRecord<>(
                                    topic.topic(),
                                    0,
                                    null,
                                    (byte[]) null,
                                    message.getBytes(UTF_8),
                                    isBackfill
                                            ? List.of(new RecordHeader(RawHeaders.BACKFILL, new byte[0]))
                                            : List.of())));
                }
            }
            return null;
        });
        for (RawTopic topic : topics) {
            String theirs = " WHERE source_partition = 0 AND source_offset >= "
                    + before.get(new TopicPartition(topic.topic(), 0));
            stack.awaitLines(
                    "SELECT count(DISTINCT source_offset) FROM (SELECT source_offset FROM "
                            + topic.facts().get(0).view() + theirs
                            + " UNION ALL SELECT source_offset FROM quarantine.rejected_events" + theirs
                            + " AND source_topic = '" + topic.topic() + "')",
                    Integer.toString(unsent.remove(topic).size()));
        }
        return this;
    }

    /** The same, with a billing.json of those settings under which no correction waits for --accept. */
    static String unlimited(Path folder, String settings) throws IOException {
        return config(folder, "billing.json", "{\"accept_above_usd\": 1e9, " + settings + "}");
    }

    /** A folder for BIDLAKE_CONFIG with one file. */
    static String config(Path folder, String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content).getParent().toString();
    }
}
