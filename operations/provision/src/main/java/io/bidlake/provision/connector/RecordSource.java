package io.bidlake.provision.connector;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.connect.avro.AvroConverter;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import io.bidlake.services.connect.Chain;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.connect.converters.ByteArrayConverter;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.header.ConnectHeaders;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.storage.Converter;
import org.jspecify.annotations.Nullable;

/** Records for a dry run, as the connector's converter gives them: made up from the topic's schemas, or read from it. */
public final class RecordSource {
    private final Function<String, List<Schema>> registered;
    private final Supplier<List<String>> subjects;
    private final @Nullable Deployment liveFrom;
    private final int liveCount;

    private RecordSource(
            Function<String, List<Schema>> registered,
            Supplier<List<String>> subjects,
            @Nullable Deployment liveFrom,
            int liveCount) {
        this.subjects = subjects;
        this.registered = registered;
        this.liveFrom = liveFrom;
        this.liveCount = liveCount;
    }

    /** Samples only. The function gives a subject's versions, oldest first. */
    public static RecordSource of(Function<String, List<Schema>> registered) {
        return new RecordSource(registered, List::of, null, 0);
    }

    public static RecordSource of(RegistryClient registry) {
        return new RecordSource(registry::versions, registry::subjects, null, 0);
    }

    /** Those that the connector lists, or those with a known schema that its pattern matches. */
    List<String> topics(ConnectorConfig config) {
        String pattern = config.get("topics.regex");
        return pattern.isEmpty()
                ? config.topics()
                : Stream.concat(Arrays.stream(Dataset.values()).map(Dataset::subject), subjects.get().stream())
                        .filter(subject -> subject.endsWith("-value"))
                        .map(subject -> subject.replaceFirst("-value$", ""))
                        .distinct()
                        .filter(Pattern.compile(pattern).asMatchPredicate())
                        .toList();
    }

    public RecordSource withLive(Deployment deployment, int count) {
        return new RecordSource(registered, subjects, deployment, count);
    }

    /** First one of the schema that gives the table its shape, then one of each other version. */
    List<SinkRecord> samples(ConnectorConfig config, String topic) {
        if (config.get("value.converter").equals(ByteArrayConverter.class.getName())) {
            return List.of(record(
                    topic,
                    0,
                    0,
                    0,
                    new SchemaAndValue(
                            org.apache.kafka.connect.data.Schema.OPTIONAL_BYTES_SCHEMA, "sample".getBytes(UTF_8))));
        }
        if (!config.readsAvro()) {
            return List.of();
        }
        List<Schema> schemas = new ArrayList<>(registered.apply(topic + "-value"));
        if (schemas.isEmpty()) {
            // Under TopicRecordNameStrategy. A record's full name has a dot.
            subjects.get().stream()
                    .filter(subject -> subject.matches(Pattern.quote(topic) + "-\\w+(\\.\\w+)+"))
                    .forEach(subject -> schemas.addAll(registered.apply(subject)));
        }
        Collections.reverse(schemas);
        Dataset.ofTopic(topic).ifPresent(dataset -> schemas.add(0, dataset.schema()));
        MemoryRegistry registry = new MemoryRegistry();
        AvroConverter converter = avroConverter(config, registry);
        return schemas.stream()
                .distinct()
                .map(schema -> record(
                        topic,
                        0,
                        0,
                        0,
                        converter.toConnectData(
                                topic,
                                WireFormat.encode(registry.register(topic, schema), schema, Samples.of(schema)))))
                .toList();
    }

    /** The topic's newest records. One that the converter fails is reported and left out. */
    List<SinkRecord> live(ConnectorConfig config, String topic, Consumer<String> report) {
        if (liveFrom == null) {
            return List.of();
        }
        Converter converter = converter(config, liveFrom);
        List<SinkRecord> records = new ArrayList<>();
        try (Topics topics = new Topics(liveFrom)) {
            for (ConsumerRecord<byte[], byte[]> raw : topics.newest(topic, liveCount)) {
                try {
                    records.add(record(
                            topic,
                            raw.partition(),
                            raw.offset(),
                            raw.timestamp(),
                            converter.toConnectData(topic, raw.headers(), raw.value())));
                } catch (DataException e) {
                    report.accept("the converter fails " + topic + " partition " + raw.partition() + " offset "
                            + raw.offset() + ": " + e.getMessage());
                }
            }
        }
        return records;
    }

    /** Confluent's is rarely on this class path. */
    private static AvroConverter avroConverter(ConnectorConfig config, SchemaRegistry registry) {
        return new AvroConverter(registry, config.isSet("value.converter." + AvroConverter.NAMED_TIMES));
    }

    private static Converter converter(ConnectorConfig config, Deployment deployment) {
        if (config.readsAvro()) {
            return avroConverter(config, deployment.registry());
        }
        Converter converter = Chain.instance(config, "value.converter", Converter.class);
        converter.configure(config.under("value.converter."), false);
        return converter;
    }

    private static SinkRecord record(String topic, int partition, long offset, long time, SchemaAndValue value) {
        return new SinkRecord(
                topic,
                partition,
                null,
                null,
                value.schema(),
                value.value(),
                offset,
                time,
                TimestampType.CREATE_TIME,
                new ConnectHeaders());
    }
}
