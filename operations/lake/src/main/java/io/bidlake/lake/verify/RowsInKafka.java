package io.bidlake.lake.verify;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Reads the rows that a run of the job has written to the topics with that prefix. */
public record RowsInKafka(Deployment deployment, Topics topics, String prefix) {
    /** A row, and the record that holds it. */
    public record Row(RowOrigin origin, GenericRecord values, ConsumerRecord<byte[], byte[]> record) {}

    /** Those that were written from that time on. */
    public void forEach(Dataset dataset, Instant since, Consumer<Row> reader) {
        Map<TopicPartition, Long> ends = topics.ends(List.of(dataset.topic(prefix)));
        try (AvroDeserializer avro = new AvroDeserializer(deployment.registry())) {
            topics.forEach(topics.offsetsAt(Collections.max(List.of(since, Instant.EPOCH)), ends), ends, record -> {
                avro.tryRecord(record.value())
                        .filter(row -> row.getSchema()
                                .getFullName()
                                .equals(dataset.schema().getFullName()))
                        .ifPresent(row -> reader.accept(new Row(RowOrigin.of(dataset, row), row, record)));
            });
        }
    }
}
