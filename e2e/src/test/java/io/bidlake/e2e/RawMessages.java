package io.bidlake.e2e;

import io.bidlake.local.Service;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** All that the raw topics held at one moment, byte for byte. */
record RawMessages(List<ConsumerRecord<byte[], byte[]>> records) {
    static final List<String> TOPICS = List.of("bid-requests", "bid-responses", "impressions", "clicks", "conversions");

    static RawMessages read(Stack stack) {
        Map<TopicPartition, Long> ends = stack.ends(TOPICS);
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        try (KafkaConsumer<byte[], byte[]> consumer = new KafkaConsumer<>(
                Map.of("bootstrap.servers", stack.url(Service.KAFKA)),
                new ByteArrayDeserializer(),
                new ByteArrayDeserializer())) {
            consumer.assign(ends.keySet());
            consumer.seekToBeginning(ends.keySet());
            Stack.eventually().pollInterval(Duration.ofMillis(1)).until(() -> {
                consumer.poll(Duration.ofMillis(200)).forEach(records::add);
                return ends.entrySet().stream().allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
            });
        }
        return new RawMessages(records);
    }

    /** Without those that a release has rejected and that would now be accepted: late ones, and refunds. */
    RawMessages judgedAlike(Stack stack) {
        List<String> accepted = stack.lines(
                "SELECT source_topic, source_partition, source_offset FROM quarantine.rejected_events WHERE reason = 'TOO_LATE'"
                        + " OR (source_topic = 'conversions' AND detail LIKE '% is negative')");
        return new RawMessages(records.stream()
                .filter(record -> !accepted.contains(record.topic() + "|" + record.partition() + "|" + record.offset()))
                .toList());
    }

    long count(String topic) {
        return records.stream().filter(record -> record.topic().equals(topic)).count();
    }

    void sendAgain(Stack stack) {
        stack.with(deployment -> {
            try (KafkaProducer<byte[], byte[]> producer = deployment.newProducer(Map.of())) {
                List<Future<?>> sent = new ArrayList<>();
                records.forEach(record -> sent.add(producer.send(new ProducerRecord<>(
                        record.topic(), record.partition(), record.key(), record.value(), record.headers()))));
                for (Future<?> each : sent) {
                    each.get();
                }
            }
            return null;
        });
    }
}
