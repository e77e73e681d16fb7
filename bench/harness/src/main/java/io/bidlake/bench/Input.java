package io.bidlake.bench;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.generator.Generator;
import io.bidlake.generator.Rates;
import io.bidlake.generator.Traffic;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.services.Deployment;
import io.bidlake.services.Numerals;
import io.bidlake.services.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The generated bid requests that every contender reads. None is malformed, since that would stop Flink SQL.
 *
 * @param messages the requests, with their duplicates
 * @param rows what the distinct requests give
 */
record Input(long messages, long rows, long rowsOfDuplicates) {
    static final String TOPIC = RawTopic.BID_REQUESTS.topic();
    private static final int DUPLICATES = 10_000;

    static Input generate(Rig rig, long requests, Duration history) {
        List<Generator> halves =
                List.of(generator(rig, 1, requests / 2, history), generator(rig, 2, requests - requests / 2, history));
        long rows;
        try (Progress unused = new Progress(() -> "Generated "
                + Numerals.count(
                        halves.stream().mapToLong(Generator::requestsSent).sum()) + " requests")) {
            rows = halves.parallelStream()
                    .map(Generator::run)
                    .mapToLong(totals -> totals.rows().getOrDefault(Dataset.BID_REQUESTS.table(), 0L))
                    .sum();
        }
        return new Input(requests + DUPLICATES, rows, sendDuplicates(rig.deployment()));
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
