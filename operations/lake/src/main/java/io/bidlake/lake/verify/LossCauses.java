package io.bidlake.lake.verify;

import io.bidlake.lake.FactTable;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.wire.AvroDeserializer;
import io.bidlake.services.Deployment;
import io.bidlake.services.Topics;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/** Finds out where lost messages went missing, by looking for their rows in the normalized topics. */
final class LossCauses {
    private LossCauses() {}

    static List<String> of(Deployment deployment, Topics topics, Audit audit) {
        Set<String> reachedKafka = new TreeSet<>();
        Set<String> found = new HashSet<>();
        try (AvroDeserializer avro = new AvroDeserializer(deployment.registry())) {
            for (Dataset dataset : Stream.concat(
                            FactTable.ALL.stream()
                                    .filter(fact -> audit.lost(fact.topic().topic()) > 0)
                                    .map(FactTable::dataset),
                            Stream.of(Dataset.REJECTED_EVENTS))
                    .toList()) {
                String factTopic = FactTable.ALL.stream()
                        .filter(fact -> fact.dataset() == dataset)
                        .map(fact -> fact.topic().topic())
                        .findFirst()
                        .orElse("");
                topics.read(Map.of(), topics.ends(List.of(dataset.topic())), record -> {
                    avro.tryRecord(record.value())
                            .filter(row -> row.getSchema()
                                    .getFullName()
                                    .equals(dataset.schema().getFullName()))
                            .ifPresent(row -> {
                                TopicPartition source = new TopicPartition(
                                        row.hasField("source_topic")
                                                ? row.get("source_topic").toString()
                                                : factTopic,
                                        (Integer) row.get("source_partition"));
                                if (audit.isLost(source, (Long) row.get("source_offset"))) {
                                    reachedKafka.add(dataset.topic());
                                    found.add(source + "/" + row.get("source_offset"));
                                }
                            });
                    return true;
                });
            }
        }
        List<String> causes = new ArrayList<>();
        if (!found.isEmpty()) {
            causes.add(
                    "CAUSE: " + found.size() + " of the lost messages have their rows in " + reachedKafka
                            + ", so they were dead-lettered, skipped by the sink after its control topic was recreated, or deleted from the table.");
        }
        if (found.size() < audit.lost()) {
            causes.add(
                    "CAUSE: " + (audit.lost() - found.size())
                            + " of the lost messages have no rows in Kafka, though the job is past them: most likely its transaction expired while it was down.");
        }
        causes.add("docs/operations.md says how to get lost messages back.");
        return causes;
    }
}
