package io.bidlake.services.connect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.bidlake.services.Backlog;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import io.bidlake.services.landing.Filters;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;

/** The records that a connector's converter or transforms failed. */
public final class DeadLetters {
    private static final String HEADER = "__connect.errors.";
    private static final int RECENT = 200;

    /** A failed record, with where it came from. The same one may be dead-lettered again after a restart. */
    public record Letter(TopicPartition partition, long offset, String cause, ConsumerRecord<byte[], byte[]> record) {
        static Letter of(ConsumerRecord<byte[], byte[]> record) {
            return new Letter(
                    new TopicPartition(
                            header(record, "topic", record.topic()),
                            Integer.parseInt(header(record, "partition", "0"))),
                    Long.parseLong(header(record, "offset", Long.toString(record.offset()))),
                    header(record, "exception.message", "no cause was recorded"),
                    record);
        }

        private static String header(ConsumerRecord<byte[], byte[]> record, String name, String otherwise) {
            Header header = record.headers().lastHeader(HEADER + name);
            return header == null || header.value() == null ? otherwise : new String(header.value(), UTF_8);
        }

        public String origin() {
            return partition.topic() + " partition " + partition.partition() + " offset " + offset;
        }
    }

    private final Topics topics;
    private final ConnectorConfig connector;

    public DeadLetters(Topics topics, ConnectorConfig connector) {
        this.topics = topics;
        this.connector = connector;
    }

    public Map<TopicPartition, Long> ends() {
        return topics.ends(connector.deadLetterTopic().stream().toList());
    }

    public long count() {
        Map<TopicPartition, Long> ends = ends();
        return topics.starts(ends.keySet()).entrySet().stream()
                .mapToLong(start -> requireNonNull(ends.get(start.getKey())) - start.getValue())
                .sum();
    }

    /** One line about them, if there are any. */
    public Optional<String> report() {
        return connector
                .deadLetterTopic()
                .flatMap(topic -> topics.newest(topic, 1).stream()
                        .map(Letter::of)
                        .findFirst()
                        .map(last -> "DEAD LETTERS: " + count() + " in " + topic + ", the last from " + last.origin()
                                + ": " + last.cause() + ". See ./bidlake dead-letters."));
    }

    /** Each failed record once, up to those ends. */
    public void forEach(Map<TopicPartition, Long> ends, Consumer<Letter> reader) {
        Set<String> seen = new HashSet<>();
        topics.forEach(Map.of(), ends, record -> {
            Letter letter = Letter.of(record);
            if (seen.add(letter.origin())) {
                reader.accept(letter);
            }
        });
    }

    /** How far the connector is from those ends. The sink commits no offset for a dead letter, though it has read it. */
    public Backlog backlogOfConnector(Deployment deployment, Map<TopicPartition, Long> ends) {
        Map<TopicPartition, Long> positions = topics.committed(connector.group());
        connector
                .deadLetterTopic()
                .ifPresent(topic -> topics.newest(topic, RECENT).stream()
                        .map(Letter::of)
                        .forEach(letter -> positions.merge(letter.partition(), letter.offset() + 1, Math::max)));
        return topics.backlog(positions, ends, Filters.of(connector, deployment));
    }
}
