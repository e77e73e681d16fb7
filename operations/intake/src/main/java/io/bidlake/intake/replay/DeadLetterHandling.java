package io.bidlake.intake.replay;

import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.services.CatchUp;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.TableScans;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ControlTopic;
import io.bidlake.services.connect.DeadLetters;
import io.bidlake.services.landing.Landings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.avro.generic.GenericRecord;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Reports connectors' dead letters, and then retries, discards or leaves them. */
public record DeadLetterHandling(Deployment deployment, boolean retry, boolean discard, Consumer<String> report) {
    private static final List<String> KEY =
            List.of("source_offset", "source_partition", "source_topic", "source_row_index", "rule", "field");
    private static final List<String> ALERT_KEY = List.of("window_start", "campaign_id", "alert_type", "severity");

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
        ConnectorConfig config = connector.settings();
        DeadLetters letters = new DeadLetters(topics, config);
        Map<TopicPartition, Long> ends = letters.ends();
        if (retry || discard) {
            new DeadLetterSkip(deployment, topics, connector).run(ends);
        }
        if (retry && config.isIcebergSink() && letters.count() > 0) {
            awaitAnnouncedFiles(topics, config);
        }
        AtomicLong count = new AtomicLong();
        try (KafkaProducer<byte[], byte[]> producer = retry
                ? deployment.newProducer(
                        Map.of("max.request.size", Integer.toString(Limit.NORMALIZED_MESSAGE_BYTES), "linger.ms", "0"))
                : null) {
            letters.forEach(ends, letter -> {
                count.incrementAndGet();
                report.accept(letter.origin() + ": " + letter.cause());
                if (producer != null && letter.partition().topic().equals(Dataset.METRIC_DELTAS.topic())) {
                    // A delta has no id by which to tell whether it has landed.
                    report.accept(
                            "  Not sent again, as it could count twice. ./bidlake maintain --reconcile makes it up from the facts.");
                } else if (producer != null && !hasLanded(letter)) {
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

    /** They may hold letters that the connector has read again, and be the first of a router's new table. */
    private void awaitAnnouncedFiles(Topics topics, ConnectorConfig sink) {
        Map<TopicPartition, Long> ends = topics.ends(List.of(sink.controlTopic()));
        if (!Polling.until(
                () -> new ControlTopic(topics, sink).uncommitted(ends).records() == 0, CatchUp.PATIENCE)) {
            throw new Failure("Connector " + sink.get("name") + " has files to commit; its dead letters are kept.");
        }
        Landings.refreshed(deployment);
    }

    /** A connector that is restarted reads the dead letters at the end of its topic again by itself. */
    private boolean hasLanded(DeadLetters.Letter letter) {
        Optional<Dataset> dataset = Dataset.ofTopic(letter.partition().topic());
        GenericRecord row = new AvroDeserializer(deployment.registry())
                .tryRecord(letter.record().value())
                .orElse(null);
        if (dataset.isEmpty()
                || row == null
                || !row.getSchema().getFullName().equals(dataset.get().schema().getFullName())) {
            return false;
        }
        List<String> key = dataset.get() == Dataset.ALERTS ? ALERT_KEY : KEY;
        Expression sameRow = key.stream()
                .filter(column -> row.hasField(column) && row.get(column) != null)
                .<Expression>map(column -> Expressions.equal(column, asInIceberg(column, row.get(column))))
                .reduce(Expressions.alwaysTrue(), Expressions::and);
        AtomicBoolean found = new AtomicBoolean();
        Landings.stored(deployment.catalog())
                .tables(dataset.get())
                .forEach(table -> TableScans.forEachRow(
                        deployment.catalog(), table, sameRow, key.subList(0, 1), unused -> found.set(true)));
        return found.get();
    }

    private static Object asInIceberg(String column, Object value) {
        return column.equals("window_start") ? (Long) value * 1000 : value instanceof Number ? value : value.toString();
    }
}
