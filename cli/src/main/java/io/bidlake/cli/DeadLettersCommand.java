package io.bidlake.cli;

import static java.util.Objects.requireNonNull;

import io.bidlake.cli.connector.ConnectorConfig;
import io.bidlake.cli.services.ConnectApi;
import io.bidlake.cli.services.DeadLetterSkip;
import io.bidlake.cli.services.DeadLetters;
import io.bidlake.cli.services.Deployment;
import io.bidlake.cli.services.TableScans;
import io.bidlake.cli.services.Topics;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.cli.verify.CatchUp;
import io.bidlake.cli.verify.Verification;
import io.bidlake.local.StackException;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.Limit;
import io.bidlake.schemas.wire.AvroDeserializer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericRecord;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "dead-letters",
        description = "Lists the records that connectors could not convert or transform, and retries or discards them.")
final class DeadLettersCommand extends DeploymentCommand {
    @Parameters(paramLabel = "CONNECTOR", description = "Names of connectors. Default: all.")
    private List<String> names = new ArrayList<>();

    @Option(
            names = "--retry",
            description =
                    "Put them back on their topics, once the connector is fixed. Rows that their table has by now are skipped.")
    private boolean retry;

    @Option(names = "--discard", description = "Delete them.")
    private boolean discard;

    @Override
    int run(Deployment deployment) {
        Map<String, ConnectApi.Connector> deployed = deployment.connect().connectors();
        if ((retry && discard) || !deployed.keySet().containsAll(names)) {
            throw new StackException(
                    "Give at most one of --retry and --discard, and connectors among " + deployed.keySet() + ".");
        }
        long total = 0;
        try (Topics topics = new Topics(deployment)) {
            // A connector that has just been restarted is reading some of them again. One round starts that, the next
            // commits it.
            for (int round = 0; retry && round < 2; round++) {
                new CatchUp(deployment, topics, Verification.PATIENCE, unused -> {}).awaitCommitted();
            }
            for (String name : names.isEmpty() ? deployed.keySet() : names) {
                total += handle(deployment, topics, requireNonNull(deployed.get(name)));
            }
        }
        System.out.println(total
                + (total == 1 ? " dead letter" : " dead letters")
                + (retry ? " retried." : discard ? " discarded." : "."));
        return 0;
    }

    private long handle(Deployment deployment, Topics topics, ConnectApi.Connector connector) {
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
                System.out.println(letter.origin() + ": " + TextTable.printable(letter.cause()));
                if (producer != null && !hasLanded(deployment, letter)) {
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
    private static boolean hasLanded(Deployment deployment, DeadLetters.Letter letter) {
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
        TableScans.forEachRow(
                deployment.catalog(),
                dataset.get().table(),
                sameRow,
                List.of("source_offset"),
                unused -> found.set(true));
        return found.get();
    }
}
