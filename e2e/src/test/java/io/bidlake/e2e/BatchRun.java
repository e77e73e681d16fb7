package io.bidlake.e2e;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.generator.Totals;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.schemas.wire.WireFormat;
import io.bidlake.services.Topics;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.admin.NewTopic;

/** Topics of its own beside the stack's, and bounded runs of the job over them. */
record BatchRun(Stack stack, String name) {
    BatchRun(Stack stack) {
        this(stack, Stack.uniqueId("batch"));
        createTopics(RawTopic.names().stream().map(topic -> name + "." + topic));
    }

    private void createTopics(Stream<String> topics) {
        stack.with(deployment -> {
            Topics.create(
                    deployment.admin(),
                    topics.map(topic -> new NewTopic(topic, 2, (short) 1)).toList());
            return null;
        });
    }

    JsonNode generate(String... flags) {
        Stream<String> topics = RawTopic.names().stream().map(topic -> "--topic-" + topic + "=" + name + "." + topic);
        return stack.bidlake(Stream.of(Stream.of("generate", "--json"), topics, Arrays.stream(flags))
                        .flatMap(Function.identity())
                        .toArray())
                .json();
    }

    /** A job of that name, with outputs of its own. */
    Job job(String jobName) {
        Job job = new Job(this, name + "-" + jobName);
        createTopics(Arrays.stream(Dataset.values()).map(job::topic));
        return job;
    }

    record Job(BatchRun input, String name) {
        String topic(Dataset dataset) {
            return dataset.topic(name + ".");
        }

        Shell.Running start(int parallelism, String... options) {
            Stream<String> own = Stream.of("job", "--name=" + name, "--output-prefix=" + name + ".");
            Stream<String> topics =
                    RawTopic.names().stream().map(topic -> "--topic=" + topic + "=" + input.name + "." + topic);
            return input.stack
                    .shell()
                    .with("BIDLAKE_PARALLELISM", Integer.toString(parallelism))
                    .startBidlake(Stream.of(own, topics, Arrays.stream(options))
                            .flatMap(Function.identity())
                            .toArray());
        }

        List<GenericRecord> rows(Dataset dataset) {
            return input.stack.with(deployment -> {
                List<GenericRecord> rows = new ArrayList<>();
                try (Topics topics = new Topics(deployment);
                        AvroDeserializer avro = new AvroDeserializer(deployment.registry())) {
                    topics.read(
                            Map.of(),
                            topics.ends(List.of(topic(dataset))),
                            record -> rows.add((GenericRecord) avro.deserialize(record.topic(), record.value())));
                }
                return rows;
            });
        }

        /** In the form of {@link GeneratedRun#billing}. */
        List<String> billing() {
            Map<String, List<GenericRecord>> byCampaign = rows(Dataset.METRIC_DELTAS).stream()
                    .collect(
                            Collectors.groupingBy(delta -> Objects.toString(delta.get("campaign_id"), Totals.ORGANIC)));
            return byCampaign.entrySet().stream()
                    .map(campaign -> campaign.getKey() + "|"
                            + GeneratedRun.BILLED.stream()
                                    .map(column -> Stack.text(campaign.getValue().stream()
                                            .map(delta -> number(delta.get(column)))
                                            .reduce(BigDecimal.ZERO, BigDecimal::add)))
                                    .collect(Collectors.joining("|")))
                    .sorted()
                    .toList();
        }

        private static BigDecimal number(Object value) {
            return value instanceof ByteBuffer dollars
                    ? new BigDecimal(new BigInteger(WireFormat.remaining(dollars)), 12)
                    : BigDecimal.valueOf((Long) value);
        }
    }
}
