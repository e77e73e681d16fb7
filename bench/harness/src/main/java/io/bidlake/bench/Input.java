package io.bidlake.bench;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.generator.Generator;
import io.bidlake.generator.Rates;
import io.bidlake.generator.Totals;
import io.bidlake.generator.Traffic;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MessageCounts;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.services.Deployment;
import io.bidlake.services.Numerals;
import io.bidlake.services.Topics;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The generated messages that every contender reads. None is malformed, since that would stop Flink SQL.
 *
 * @param messages with their duplicates
 * @param rows what the distinct messages give in each table
 * @param campaigns what the metrics must come to, if there is more than requests
 * @param warmUp the share that is not counted. None of the whole funnel, whose small topics would all fall into it
 */
record Input(
        long messages,
        Map<Dataset, Long> rows,
        long rowsOfDuplicates,
        Map<String, Totals.Billing> campaigns,
        double warmUp) {
    static final String TOPIC = RawTopic.BID_REQUESTS.topic();

    private static final int DUPLICATES = 10_000;

    static Input ofRequests(Rig rig, long requests, Duration history) {
        List<Generator> halves =
                List.of(generator(rig, 1, requests / 2, history), generator(rig, 2, requests - requests / 2, history));
        long rows = run(halves).stream()
                .mapToLong(totals -> totals.rows().getOrDefault(Dataset.BID_REQUESTS.table(), 0L))
                .sum();
        return new Input(
                requests + DUPLICATES,
                Map.of(Dataset.BID_REQUESTS, rows),
                sendDuplicates(rig.deployment()),
                Map.of(),
                0.4);
    }

    static Input ofFunnel(Rig rig, long requests, Duration history) {
        Totals totals = run(List.of(new Generator(
                        Traffic.of(
                                "--requests=" + requests,
                                "--seed=1",
                                "--history=" + history.toMinutes() + "m",
                                "--format=avro",
                                "--invalid-rate=0",
                                "--late-rate=0",
                                "--tracking-rate=0"),
                        rig.deployment().profile(),
                        rig.rates())))
                .get(0);
        return new Input(
                totals.topics().values().stream().mapToLong(MessageCounts::sent).sum(),
                Arrays.stream(RawTopic.values())
                        .flatMap(topic -> topic.facts().stream())
                        .filter(table -> totals.rows().containsKey(table.table()))
                        .collect(Collectors.toMap(
                                Function.identity(), table -> totals.rows().getOrDefault(table.table(), 0L))),
                0,
                totals.campaigns(),
                0);
    }

    private static List<Totals> run(List<Generator> generators) {
        try (Progress unused = new Progress(() -> "Generated "
                + Numerals.count(
                        generators.stream().mapToLong(Generator::requestsSent).sum()) + " requests")) {
            return generators.parallelStream().map(Generator::run).toList();
        }
    }

    boolean isFunnel() {
        return !campaigns.isEmpty();
    }

    List<String> topics() {
        return isFunnel() ? RawTopic.names() : List.of(TOPIC);
    }

    long allRows() {
        return rows.values().stream().mapToLong(Long::longValue).sum();
    }

    private static Generator generator(Rig rig, int seed, long requests, Duration history) {
        return new Generator(
                Traffic.of(
                        "--requests=" + requests,
                        "--seed=" + seed,
                        "--history=" + history.toSeconds() / 60 + "m",
                        "--format=avro",
                        "--bid-response-rate=0",
                        "--topic-bid-responses=unread",
                        "--topic-bid-requests=" + TOPIC,
                        "--duplicate-rate=0",
                        "--invalid-rate=0"),
                rig.deployment().profile(),
                Rates.ONLY_DOLLARS);
    }

    /** Gives the number of their imps. */
    private static long sendDuplicates(Deployment deployment) {
        long imps = 0;
        try (Topics topics = new Topics(deployment);
                AvroDeserializer avro = new AvroDeserializer(deployment.registry());
                KafkaProducer<byte[], byte[]> producer = deployment.newProducer(Map.of("compression.type", "lz4"))) {
            for (ConsumerRecord<byte[], byte[]> request : topics.newest(TOPIC, DUPLICATES)) {
                imps += ((List<?>) avro.tryRecord(request.value()).orElseThrow().get("imp")).size();
                var unused = producer.send(new ProducerRecord<>(TOPIC, request.key(), request.value()));
            }
        }
        return imps;
    }
}
