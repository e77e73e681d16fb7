package io.bidlake.intake.replay;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.TableScans;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.DeadLetters;
import io.bidlake.services.landing.Landings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericRecord;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Reports connectors' dead letters, and then retries, discards or leaves them. */
public record DeadLetterHandling(Deployment deployment, boolean retry, boolean discard, Consumer<String> report) {
    /** For those connectors, or for all if none is named. Gives the number of letters. */
    public long run(List<String> names) {
        Map<String, ConnectApi.Connector> deployed = deployment.connect().connectors();
        if (!deployed.keySet().containsAll(names)) {
            throw new Failure("Give connectors among " + deployed.keySet() + ".");
        }
        long total = 0;
        try (Topics topics = new Topics(deployment)) {
            // A connector that has just been restarted is reading some of them again. One round starts that, the next
            // commits it.
            for (int round = 0; retry && round < 2; round++) {
                new CatchUp(deployment, topics, CatchUp.PATIENCE, unused -> {}).awaitCommitted();
            }
            for (String name : names.isEmpty() ? deployed.keySet() : names) {
                total += handle(topics, requireNonNull(deployed.get(name)));
            }
        }
        return total;
    }

    private long handle(Topics topics, ConnectApi.Connector connector) {
        DeadLetters letters = new DeadLetters(topics, new ConnectorConfig(connector.config()));
        Map<TopicPartition, Long> ends = letters.ends();
        if (retry || discard) {
            new DeadLetterSkip(deployment, topics, connector).run(ends);
        }
        AtomicLong count = new AtomicLong();
        try (KafkaProducer<byte[], byte[]> producer = retry
                ? deployment.newProducer(
                        Map.of("max.request.size", Integer.toString(Limit.NORMALIZED_MESSAGE_BYTES), "linger.ms", "0"))
                : null) {
            letters.forEach(ends, letter -> {
                count.incrementAndGet();
                report.accept(letter.origin() + ": " + letter.cause());
                if (producer != null && !hasLanded(letter)) {
                    Topics.join(producer.send(new ProducerRecord<>(
                            letter.partition().topic(),
                            letter.partition().partition(),
                            letter.record().key(),
                            letter.record().value())));
                }
            });
        }
        if (retry || discard) {
            Map<TopicPartition, RecordsToDelete> handled = new HashMap<>();
            ends.forEach((partition, end) -> handled.put(partition, RecordsToDelete.beforeOffset(end)));
            Topics.join(deployment.admin().deleteRecords(handled).all());
        }
        return count.get();
    }

    /** A connector that is restarted reads the dead letters at the end of its topic again by itself. */
    private boolean hasLanded(DeadLetters.Letter letter) {
        Optional<Dataset> dataset = Dataset.ofTopic(letter.partition().topic());
        GenericRecord row = new AvroDeserializer(deployment.registry())
                .tryRecord(letter.record().value())
                .orElse(null);
        if (dataset.isEmpty()
                || row == null
                || !row.getSchema().getFullName().equals(dataset.get().schema().getFullName())
                || !row.hasField("source_offset")) {
            return false;
        }
        Expression sameRow = Stream.of("source_topic", "source_partition", "source_offset", "source_row_index", "rule")
                .filter(row::hasField)
                .<Expression>map(column -> Expressions.equal(
                        column, row.get(column) instanceof CharSequence text ? text.toString() : row.get(column)))
                .reduce(Expressions.alwaysTrue(), Expressions::and);
        AtomicBoolean found = new AtomicBoolean();
        Landings.stored(deployment.catalog())
                .tables(dataset.get())
                .forEach(table -> TableScans.forEachRow(
                        deployment.catalog(), table, sameRow, List.of("source_offset"), unused -> found.set(true)));
        return found.get();
    }
}
