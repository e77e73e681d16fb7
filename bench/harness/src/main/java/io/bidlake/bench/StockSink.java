package io.bidlake.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.local.Service;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.rows.EncodedRow;
import io.bidlake.services.Deployment;
import io.bidlake.services.Numerals;
import io.bidlake.services.Topics;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Apache's sink with {@code JsonConverter} and no transform, on our flat rows as JSON, in the same kind of worker. */
record StockSink(Rig rig) implements Contender {
    private static final String TOPIC = "flat-json";

    @Override
    public Measurement run(Input input, String name) throws IOException {
        if (!Topics.join(rig.deployment().admin().listTopics().names()).contains(TOPIC)) {
            writeJsonRows();
        }
        return OurSink.measure(rig, input, connector(name), rig.tableLike(Dataset.BID_REQUESTS, name, false));
    }

    /** Only what it cannot run without, and commits often enough to be measured: the default is five minutes. */
    private Map<String, String> connector(String name) {
        return Map.ofEntries(
                Map.entry("connector.class", "org.apache.iceberg.connect.IcebergSinkConnector"),
                Map.entry("name", name),
                Map.entry("tasks.max", "2"),
                Map.entry("topics", TOPIC),
                Map.entry("value.converter", "org.apache.kafka.connect.json.JsonConverter"),
                Map.entry("value.converter.schemas.enable", "false"),
                Map.entry("iceberg.tables", "db." + name),
                Map.entry("iceberg.catalog.type", "rest"),
                Map.entry("iceberg.catalog.uri", rig.url(Service.CATALOG)),
                Map.entry("iceberg.catalog.io-impl", "org.apache.iceberg.aws.s3.S3FileIO"),
                Map.entry("iceberg.kafka.auto.offset.reset", "earliest"),
                Map.entry("iceberg.control.topic", "control." + name),
                Map.entry("iceberg.control.commit.interval-ms", "5000"));
    }

    /** Without their nulls, as a thrifty producer would send them. */
    private void writeJsonRows() {
        Deployment deployment = rig.deployment();
        Topics.create(deployment.admin(), List.of(new NewTopic(TOPIC, 2, (short) 1)));
        RowLayouts layouts = new RowLayouts(deployment.registry(), Dataset.TOPIC_PREFIX, 0);
        AtomicLong count = new AtomicLong();
        try (Topics topics = new Topics(deployment);
                KafkaProducer<byte[], byte[]> producer = deployment.newProducer(
                        Map.of("compression.type", "lz4", "batch.size", "262144", "linger.ms", "100"));
                Progress unused = new Progress(() -> "Wrote " + Numerals.count(count.get()) + " rows as JSON")) {
            topics.read(Map.of(), topics.ends(List.of(Dataset.BID_REQUESTS.topic())), record -> {
                Map<String, @Nullable Object> row = layouts.decode(new EncodedRow(Dataset.BID_REQUESTS, record.value()))
                        .toMap();
                row.values().removeIf(Objects::isNull);
                var ignored = producer.send(new ProducerRecord<>(
                        TOPIC,
                        (int) (count.incrementAndGet() % 2),
                        null,
                        PlainJson.write(row).getBytes(UTF_8)));
                return true;
            });
        }
    }
}
